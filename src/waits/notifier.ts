import type { WakeSource } from '../options/types.js';
import { SUBSCRIBE, Wakers } from '../options/wake.js';

/** Tells waits that something has changed. Give it to a wait as `wakeOn`. */
export interface Notifier extends WakeSource {
  /**
   * Starts an attempt in every wait that has this notifier as `wakeOn`.
   * It is bound, so you can pass it as a callback.
   */
  readonly notify: () => void;
}

/**
 * Makes a notifier. A wait that has it as `wakeOn` does not poll, and starts an attempt on each `notify()`.
 *
 * @example
 * const changed = createNotifier();
 * store.subscribe(changed.notify);
 * await waitUntil(() => store.isReady, { wakeOn: changed });
 */
export function createNotifier(): Notifier {
  const { subscribe, wakeAll } = new Wakers();
  const notifier = { [Symbol.toStringTag]: 'Notifier' as const, [SUBSCRIBE]: subscribe, notify: wakeAll };
  return notifier;
}
