import { isThenable } from '../platform/kinds.js';
import { isFullTimeout, type WaitTimeoutError } from '../report/errors.js';
import { wrongValue } from '../report/usage.js';
import { follow } from '../scope/owner.js';

/** What `tryWait` resolves with. */
export type WaitResult<T> = { ok: true; value: T } | { ok: false; error: WaitTimeoutError };

/**
 * Resolves with `{ ok: true, value }` if the wait passes, and with `{ ok: false, error }` if it times out.
 * Check the result: a timeout does not fail the test. Any other failure still rejects, such as a match of `failOn`
 * or a wait that the test's own timeout cut short.
 *
 * @example
 * const result = await tryWait(waitUntil(() => cache.isWarm, { timeout: '1s' }));
 * if (!result.ok) console.warn(result.error.message);
 */
export function tryWait<T>(wait: Promise<T>): Promise<WaitResult<T>> {
  if (!isThenable(wait)) {
    return Promise.reject(wrongValue('The argument of tryWait', "a wait's promise, as in tryWait(waitUntil(…))", wait));
  }
  return follow(
    wait,
    (value) => ({ ok: true, value }),
    (error: unknown) => {
      if (isFullTimeout(error)) return { ok: false, error };
      throw error;
    },
  );
}
