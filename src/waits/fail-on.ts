import type { Condition } from '../engine/condition.js';
import type { IsRetried } from '../options/retry-on.js';
import { StopPattern } from '../patterns/fail-on.js';

/** Adds the `failOn` option to `condition`. A value that is not accepted and matches `pattern` ends the wait. */
export function failingOn<T>(condition: Condition<T>, isRetried: IsRetried, pattern: unknown): Condition<T> {
  if (pattern === undefined) return condition;
  const failOn = new StopPattern(pattern, isRetried);
  return { ...condition, isHopeless: (value, hasPassed) => (hasPassed ? undefined : failOn.check(value, 'the value')) };
}
