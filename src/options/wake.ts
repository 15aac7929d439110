import { isObject } from '../platform/kinds.js';
import { wrongValue } from '../report/usage.js';
import type { Subscribe } from './types.js';

/** The key under which a notifier or a mailbox keeps its `Subscribe`. */
export const SUBSCRIBE = Symbol.for('expect-eventually.subscribe');

/** The waits that want to hear of a change. */
export class Wakers {
  readonly #wakes = new Set<() => void>();

  readonly subscribe: Subscribe = (wake) => {
    this.#wakes.add(wake);
    return () => this.#wakes.delete(wake);
  };

  readonly wakeAll = (): void => {
    for (const wake of this.#wakes) wake();
  };
}

/** Reads the `wakeOn` option. */
export function toSubscribe(what: string, value: unknown): Subscribe {
  const subscribe = isObject(value) ? value[SUBSCRIBE] : value;
  if (typeof subscribe !== 'function') {
    throw wrongValue(what, 'a notifier, a mailbox, or a function (wake) => unsubscribe', value);
  }
  return (wake) => {
    const unsubscribe: unknown = (subscribe as Subscribe)(wake);
    if (typeof unsubscribe === 'function') return unsubscribe as () => void;
    throw wrongValue('The result of a "wakeOn" function', 'a function that unsubscribes', unsubscribe);
  };
}
