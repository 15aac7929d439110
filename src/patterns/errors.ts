import { codesOf, type RetryOn } from '../options/retry-on.js';
import { isError, read } from '../platform/kinds.js';
import { isWaitError } from '../report/errors.js';
import { oneLine } from '../report/print.js';
import { isMisuse } from '../report/usage.js';
import { runner } from '../scope/runner.js';
import { isAssertionFailure, isFailedQuery, isInconclusive } from './failures.js';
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
function isReadOfNothing(error: unknown): boolean {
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

/**
 * What threw an error: a `check`, which is a block or a function pattern; a `probe`, before it had a value to judge;
 * or the `comparison` of a value with a pattern.
 */
export type Thrower = 'check' | 'probe' | 'comparison';

function isInconclusiveError(error: unknown, thrower: Thrower): boolean {
  if (isReadOfNothing(error)) return false;
  return thrower === 'comparison' || isTypeError(error, NO_LIST) || (isError(error) && isInconclusive(error));
}

/** A failed assertion or inner wait. A failed query is none: it shows that the element is not there. */
function isFailedCheck(error: unknown): boolean {
  return isError(error) && (isWaitError(error) || (isAssertionFailure(error) && !isFailedQuery(error)));
}

/** Whether a retried error is an answer: it shows that there was no match. */
function isAnswer(error: unknown, thrower: Thrower, isExpected: boolean): boolean {
  // The first is what a misspelt field throws. After the second, the probe has no value to show.
  if (isReadOfNothing(error) || (thrower === 'probe' && isFailedCheck(error))) return false;
  // A file that is not there does not match. A server that is not there says nothing of its data.
  return isExpected || isNotYet(error) || codesOf(error).includes('ENOENT');
}

/** `isExpected` says that `retryOn` is the wait's own, or that there was a value before the error was thrown. */
export function judgeError(error: unknown, thrower: Thrower, retryOn: RetryOn, isExpected = true): Judgement {
  const thrown = { error };
  try {
    if (!isRetried(error, retryOn)) return { is: 'fatal', thrown, note: adviceOnRetry(error) };
  } catch (fromPredicate) {
    return { is: 'fatal', thrown: { error: fromPredicate } };
  }
  const mayHideMatch = isInconclusiveError(error, thrower);
  if (mayHideMatch || !isAnswer(error, thrower, isExpected)) return { is: 'no answer', thrown, mayHideMatch };
  return { is: 'miss', thrown };
}

function adviceOnRetry(error: unknown): string {
  const [code] = codesOf(error);
  const className = isError(error) ? (error.constructor as { name?: string } | undefined)?.name : undefined;
  const rule = code ? `'${code}'` : className && className !== 'Error' ? oneLine(className) : "'any'";
  return `did not retry this error. If it means "not yet", pass { retryOn: ${rule} }.`;
}

/** What to do about an error that is no answer. */
export function adviceOnError(error: unknown): string {
  if (isReadOfNothing(error)) {
    return 'A misspelt field throws this too. If the value may really be missing, read it with ?. as in job.error?.message.';
  }
  return isFailedCheck(error)
    ? 'The probe failed its own assertion, so it gave no value to judge. Wait until it passes, and then start this wait.'
    : 'Only the configured "retryOn" allows this error. If it does mean "no match" here, give this wait its own "retryOn".';
}
