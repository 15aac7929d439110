import { isStrict } from '../options/layers.js';
import { codesOf, type RetryOn } from '../options/retry-on.js';
import { isError, read } from '../platform/kinds.js';
import { isWaitError } from '../report/errors.js';
import { isMisuse } from '../report/usage.js';
import { runner } from '../scope/runner.js';
import { isAssertionFailure, isInconclusive } from './failures.js';
import type { Judgement } from './judgement.js';

// What an error shows about the value that a wait is looking for.

/** How V8, SpiderMonkey and JavaScriptCore say that `undefined` or `null` was read from. */
const READ_OF_NOTHING =
  /^Cannot (read propert|destructure|convert undefined or null|use 'in' operator .* in (undefined|null)$)|(undefined|null) is not (iterable|an object)|^can't access property/;
/** How they and Babel say that a list was spread or destructured, without saying what was there in its place. */
const NO_LIST =
  /^(?!(object|function|(number|boolean|bigint) \S+) is not iterable \().* is not (async )?iterable|^Spread syntax requires|^Invalid attempt to \w+ non-iterable/;

function isTypeError(error: unknown, message: RegExp): boolean {
  return isError(error) && error.name === 'TypeError' && message.test(error.message);
}

/** Whether `error` comes of reading a property of `undefined` or `null`. */
export function isReadOfNothing(error: unknown): boolean {
  return isTypeError(error, READ_OF_NOTHING);
}

/** The default rule: a failed assertion or wait, or a value that is not there yet. */
export function isNotYet(error: unknown): boolean {
  if (isMisuse(error) || !isError(error)) return false;
  if (isReadOfNothing(error) || isTypeError(error, NO_LIST)) return true;
  return isWaitError(error) || isAssertionFailure(error) || runner.findPage?.()?.isMissing(error) === true;
}

/** No `retryOn` retries misuse, or the error with which Vitest's `skip()` leaves a test. */
function isRetried(error: unknown, retryOn: RetryOn): boolean {
  return isNotYet(error) || (!isMisuse(error) && read(error, 'code') !== 'VITEST_PENDING' && retryOn(error));
}

function mayHideMatch(error: unknown): boolean {
  return isError(error) && ((isTypeError(error, NO_LIST) && !isReadOfNothing(error)) || isInconclusive(error));
}

/** Whether a retried error is an answer: it shows that there was no match. */
function isAnswer(error: unknown, isExpected: boolean): boolean {
  // This is what a misspelt field throws.
  if (isReadOfNothing(error)) return !isStrict();
  // A file that is not there does not match. A server that is not there says nothing of its data.
  return isExpected || isNotYet(error) || codesOf(error).includes('ENOENT');
}

/**
 * Judges what a probe or a pattern threw.
 * `isExpected` says that `retryOn` is the wait's own, or that there was a value before the error was thrown.
 */
export function judgeError(error: unknown, retryOn: RetryOn, isExpected = true): Judgement {
  const thrown = { error };
  try {
    if (!isRetried(error, retryOn)) return { is: 'cannot tell', why: 'not retried', thrown };
  } catch (fromPredicate) {
    return { is: 'cannot tell', why: 'not retried', thrown: { error: fromPredicate } };
  }
  if (mayHideMatch(error)) return { is: 'cannot tell', why: 'may hide a match', thrown };
  return isAnswer(error, isExpected) ? { is: 'miss', thrown } : { is: 'cannot tell', why: 'no answer', thrown };
}

/** What to do about an error that is no answer. */
export function adviceOnError(error: unknown): string {
  return isReadOfNothing(error)
    ? 'A misspelt field throws this too. If the value may really be missing, read it with ?. as in job.error?.message.'
    : 'Only the configured "retryOn" allows this error. If it does mean "no match" here, give this wait its own "retryOn".';
}
