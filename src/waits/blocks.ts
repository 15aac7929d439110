import { retry } from '../engine/retry.js';
import type { AttemptContext, WaitOptions, WindowOptions } from '../options/types.js';
import type { WhileGeneric } from '../patterns/generic.js';
import type { IsAmbiguous, Nothing } from '../patterns/types.js';
import { passing } from './conditions.js';

/**
 * A synchronous or async function. It passes if it asserts with `expect`, or else returns a truthy value.
 * An empty collection means "not yet", and so does a `Response` that is not `ok`.
 */
export type Block<T> = (context: AttemptContext) => T | PromiseLike<T>;

/** No block has this type. Its text appears in the compiler's error, as advice. */
type UseWaitUntil = 'A result of undefined can pass here. To wait for a value, use waitUntil.';

/**
 * Refuses a block whose result may be a value or `undefined`: it could pass before there is a value.
 * A bare type parameter cannot be checked, and is accepted.
 */
export type BlockCheck<T> =
  (IsAmbiguous<T> extends true ? UseWaitUntil : unknown) | WhileGeneric<T extends Nothing ? unknown : T, unknown>;

/** A block whose result is not `T | undefined`. */
export type CheckedBlock<T> = Block<T> & BlockCheck<T>;

/**
 * Retries `block` until it passes, and resolves with its result. Fails after `timeout` (default: 3 s).
 * It calls `block` again and again, so keep an action such as a click outside it.
 *
 * @example
 * await assertEventually(async () => expect(await db.get(id)).toMatchObject({ state: 'done' }));
 */
export function assertEventually<T>(block: CheckedBlock<T>, options?: WaitOptions): Promise<T> {
  return retry({ caller: assertEventually, options }, () => passing(block));
}

/**
 * Checks that `block` passes on every attempt: for 100 ms and until the pending timers have run, or for `duration`.
 *
 * @example
 * await assertConsistently(() => expect(socket.isOpen).toBe(true));
 */
export function assertConsistently<T>(block: CheckedBlock<T>, options?: WindowOptions): Promise<T> {
  return retry({ caller: assertConsistently, options, kind: 'consistently' }, () => passing(block));
}
