import { detectAssertions } from '../engine/assertions.js';
import type { IsRetried } from '../engine/retry-on.js';
import { misuse } from '../engine/usage.js';
import { isThenable, kindOf } from '../engine/values.js';
import { isEqual } from './equality.js';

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
}

/** Whether `value` matches. What a function pattern throws is the caller's to judge. */
export function applyPattern(pattern: unknown, value: unknown): boolean {
  if (typeof pattern !== 'function') return isEqual(value, pattern);
  const { result, hasAsserted } = detectAssertions(() => (pattern as (value: unknown) => unknown)(value));
  if (isThenable(result)) {
    result.then(undefined, () => undefined);
    throw asyncPattern();
  }
  // `undefined` alone proves nothing: `(v) => v?.ready` returns it too.
  return result === undefined ? hasAsserted : Boolean(result);
}

/** Whether `value` matches, where an error that means "not yet" is a no. */
export function matches(pattern: unknown, value: unknown, isRetried: IsRetried): boolean {
  try {
    return applyPattern(pattern, value);
  } catch (error) {
    if (isRetried(error)) return false;
    throw error;
  }
}
