import { retry } from '../engine/retry.js';
import { VALUE_OPTIONS } from '../options/settings.js';
import type { Probe, WaitOptions } from '../options/types.js';
import { matchIf } from '../patterns/judgement.js';
import type { FailOn, Matched, Pattern, Widened } from '../patterns/types.js';
import { printPair } from '../report/print.js';
import { misuse } from '../report/usage.js';
import type { CheckedBlock } from './blocks.js';
import { matching, truthy } from './conditions.js';

/** `T` without its falsy members. */
export type Truthy<T> = Exclude<T, false | 0 | 0n | '' | null | undefined>;

/**
 * Resolves with the first truthy value that `probe` returns. Fails after `timeout` (default: 3 s).
 * An empty collection means "not yet", and so does a `Response` that is not `ok`.
 *
 * @example
 * const user = await waitUntil(() => users.find((user) => user.name === 'Ada'));
 */
export function waitUntil<T>(probe: Probe<T>, options?: WaitOptions & NoInfer<FailOn<Widened<T>>>): Promise<Truthy<T>> {
  const call = { caller: waitUntil, options, optionNames: VALUE_OPTIONS };
  return retry(call, (settings) => truthy(probe, settings)) as Promise<Truthy<T>>;
}

/**
 * Resolves with the first value of `probe` that matches `pattern`. Fails after `timeout` (default: 3 s).
 *
 * @example
 * const job = await waitForValue(() => api.getJob(id), like({ status: 'done' }));
 */
export function waitForValue<T, const P extends Pattern<Widened<T>>>(
  probe: Probe<T>,
  pattern: P,
  options?: WaitOptions & NoInfer<FailOn<Widened<T>>>,
): Promise<Matched<T, P>> {
  const hasPattern = arguments.length > 1;
  return retry({ caller: waitForValue, options, optionNames: VALUE_OPTIONS }, (settings) => {
    // With no pattern it would wait for `undefined`, and so pass while the value is missing.
    if (!hasPattern) throw misuse('waitForValue needs a pattern. For any truthy value, use waitUntil.');
    return matching(probe, [pattern, options], settings);
  }) as Promise<Matched<T, P>>;
}

/**
 * Calls `action` until it neither throws nor returns `false`, and resolves with its result.
 * Every error is retried. Fails after `timeout` (default: 3 s).
 *
 * @example
 * const client = await eventually(() => connect(port), { maxAttempts: 5, interval: '200ms' });
 */
export function eventually<T>(action: CheckedBlock<T>, options?: WaitOptions): Promise<Exclude<T, false>> {
  return retry<T>({ caller: eventually, options, retriesAnyError: true }, () => ({
    probe: action,
    judge: (result) => matchIf(result !== false),
    explain: (result) => printPair('anything but false', result),
  })) as Promise<Exclude<T, false>>;
}
