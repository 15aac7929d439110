import { retry } from '../engine/retry.js';
import type { AttemptContext, WaitOptions, WindowOptions } from '../options/types.js';
import type { WhileGeneric } from '../patterns/generic.js';
import { passing } from './conditions.js';

/**
 * A synchronous or async function. It passes unless it throws or returns a falsy value other than `undefined`.
 * Under `strict`, it must also assert with `expect`, or return a truthy value that is not an empty collection.
 */
export type Block<T> = (context: AttemptContext) => T | PromiseLike<T>;

type Nothing = undefined | ReturnType<() => void>;

/** Whether a block's result is `T | undefined`. Without `strict`, such a block passes before there is a `T`. */
type IsAmbiguous<T> = unknown extends T
  ? false
  : undefined extends T
    ? [Exclude<T, Nothing>] extends [never]
      ? false
      : true
    : false;

/** No block has this type. Its text appears in the compiler's error, as advice. */
type UseWaitUntil = 'A block that returns undefined passes. To wait for a value, use waitUntil.';

/**
 * Refuses a block whose result may be a value or `undefined`.
 * A bare type parameter cannot be checked, and is accepted.
 */
export type BlockCheck<T> =
  (IsAmbiguous<T> extends true ? UseWaitUntil : unknown) | WhileGeneric<T extends Nothing ? unknown : T, unknown>;

/** A block whose result is not `T | undefined`. */
export type CheckedBlock<T> = Block<T> & BlockCheck<T>;

/**
 * Retries `block` until it passes, and resolves with its result. Fails after `timeout` (default: 3 s).
 *
 * @example
 * await assertEventually(async () => expect(await db.get(id)).toMatchObject({ state: 'done' }));
 */
export function assertEventually<T>(block: CheckedBlock<T>, options?: WaitOptions): Promise<T> {
  return retry({ caller: assertEventually, options }, () => passing(block));
}

/**
 * Checks that `block` passes on every attempt for `duration` (default: 100 ms).
 * Fails at the first attempt that does not pass.
 *
 * @example
 * await assertConsistently(() => expect(socket.isOpen).toBe(true), { duration: '500ms' });
 */
export function assertConsistently<T>(block: CheckedBlock<T>, options?: WindowOptions): Promise<T> {
  return retry({ caller: assertConsistently, options, kind: 'consistently' }, () => passing(block));
}
