import type { WakeSource } from '../options/types.js';
import { SUBSCRIBE, Wakers } from '../options/wake.js';

/** A condition variable. */
export interface Notifier extends WakeSource {
  /** Makes every wait that has this notifier as `wakeOn` look again. It is bound. */
  readonly notify: () => void;
}

/**
 * Makes a condition variable, for waits that should look when told to and not poll.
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
