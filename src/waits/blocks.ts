import { retry } from '../engine/retry.js';
import type { WaitOptions, WindowOptions } from '../options/types.js';
import type { CheckedBlock } from './block-types.js';
import { passing } from './conditions.js';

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
