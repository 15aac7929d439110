import { detectAssertions } from '../evidence/results.js';
import { misuse } from '../errors/usage.js';
import type { IsRetried } from '../options/retry-on.js';
import { isClass, isThenable, kindOf } from '../values/kinds.js';
import { isEqual } from './equality.js';
import { mayAssertUnseen, noteSilence, UNSEEN_ADVICE } from '../evidence/unseen-assertions.js';

function asyncPattern(): Error {
  return misuse(
    'A pattern must be synchronous, but this one is async or returned a promise. ' +
      'Do the asynchronous part in the probe, or use assertEventually(async () => …).',
  );
}

/** Called as a predicate, a constructor would match anything. `Boolean` is the exception. */
function isConstructor(pattern: (...args: never[]) => unknown): boolean {
  const isBuiltIn = /^[A-Z]/.test(pattern.name) && Reflect.get(globalThis, pattern.name) === pattern;
  return (isBuiltIn && pattern !== Boolean) || isClass(pattern);
}

/** Refuses what can be seen to be no pattern before there is a value to try it on. */
export function requirePattern(pattern: unknown): void {
  if (kindOf(pattern) === 'AsyncFunction') throw asyncPattern();
  if (isThenable(pattern)) throw misuse('A pattern cannot be a promise. Await it first.');
  if (typeof pattern === 'function' && isConstructor(pattern as () => unknown)) {
    throw misuse(`A class is not a pattern. For any instance of it, use expect.any(${pattern.name}).`);
  }
}

/**
 * Whether `value` matches. What a function pattern throws is the caller's to judge.
 * Where no match is a pass (`isNegative`), a pattern that cannot be judged is refused.
 */
export function applyPattern(pattern: unknown, value: unknown, isNegative = false): boolean {
  if (typeof value === 'string' && kindOf(pattern) === 'RegExp') {
    throw misuse(`A pattern is compared by equality. To search text, use expect.stringMatching(${String(pattern)}).`);
  }
  if (typeof pattern !== 'function') return isEqual(value, pattern);
  const predicate = pattern as (value: unknown) => unknown;
  const { result, hasAsserted } = detectAssertions(() => predicate(value));
  if (isThenable(result)) {
    result.then(undefined, () => undefined);
    throw asyncPattern();
  }
  if (result !== undefined || hasAsserted) return result === undefined || Boolean(result);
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
