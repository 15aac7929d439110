import { misuse } from '../errors/usage.js';
import { callPattern, judge } from '../evidence/results.js';
import { isPatternMaker, noMatcher, patternForVerdict, refuseUnfinished } from '../evidence/unfinished.js';
import { mayAssertUnseen, noteSilence, type Predicate, UNSEEN_ADVICE } from '../evidence/unseen-assertions.js';
import type { IsRetried } from '../options/retry-on.js';
import { isConstructor, isThenable, kindOf } from '../platform/kinds.js';
import { isMatch } from './equality.js';
import { refuseSlips } from './slips.js';

function asyncPattern(): Error {
  return misuse(
    'A pattern must be synchronous, but this one is async or returned a promise. ' +
      'Do the asynchronous part in the probe, or use assertEventually(async () => …).',
  );
}

/** Refuses what can be seen to be no pattern before there is a value to try it on. */
export function requirePattern(pattern: unknown): void {
  if (kindOf(pattern) === 'AsyncFunction') throw asyncPattern();
  if (isThenable(pattern)) throw misuse('A pattern cannot be a promise. Await it first.');
  if (typeof pattern !== 'function') return;
  // Found now, because a receive may never have a message to call it with.
  if (isPatternMaker(pattern)) throw patternForVerdict();
  if (isConstructor(pattern as () => unknown)) {
    throw misuse(`A class is not a pattern. For any instance of it, use expect.any(${pattern.name}).`);
  }
}

/**
 * Whether `value` matches. What a function pattern throws is the caller's to judge.
 * Where no match is a pass (`isNegative`), a pattern that cannot be judged is refused.
 */
export function applyPattern(pattern: unknown, value: unknown, isNegative = false): boolean {
  if (typeof pattern !== 'function') {
    const hasMatched = isMatch(value, pattern);
    if (!hasMatched && isNegative) refuseSlips(pattern, value);
    return hasMatched;
  }
  const predicate = pattern as Predicate;
  const { result, evidence } = callPattern(() => predicate(value));
  if (isThenable(result)) {
    result.then(undefined, () => undefined);
    throw asyncPattern();
  }
  refuseUnfinished(result, evidence);
  const verdict = judge(result, evidence);
  if (verdict !== 'silent') return verdict === 'yes';
  if (isNegative && evidence.awaitsMatcher) throw noMatcher();
  // `undefined` alone proves nothing: `(v) => v?.ready` returns it too.
  noteSilence(predicate);
  if (isNegative && mayAssertUnseen(predicate)) throw misuse(UNSEEN_ADVICE);
  return false;
}

/** Whether `value` matches, where an error that means "not yet" is a no. */
export function matches(pattern: unknown, value: unknown, isRetried: IsRetried, isNegative = false): boolean {
  try {
    return applyPattern(pattern, value, isNegative);
  } catch (error) {
    if (isRetried(error)) return false;
    throw error;
  }
}
