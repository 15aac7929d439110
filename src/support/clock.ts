import { builtin } from './platform.js';
import { shared } from './shared.js';

/** Real, monotonic time. */
export interface Clock {
  now(): number;
  /** Calls back after `ms`, or after one turn of the event loop for 0. Returns a cancel function. */
  after(ms: number, callback: () => void): () => void;
}

type Timers = typeof import('node:timers');

const LONGEST_TIMER = 2 ** 31 - 1;

/** A fake clock that was installed before we loaded keeps each original as `_name`. */
function unfaked<Name extends keyof Timers>(timers: Pick<Timers, Name>, name: Name): Timers[Name] {
  const { clock } = timers[name] as { clock?: Record<string, Timers[Name] | undefined> };
  return clock?.[`_${name}`] ?? timers[name];
}

function realNow(): () => number {
  const performance = builtin('node:perf_hooks')?.performance;
  // No fake clock reaches the time stamp of a browser's event.
  if (!performance) return () => new Event('now').timeStamp;
  // A spy replaces `now` on the instance and leaves the prototype alone.
  return (Object.getPrototypeOf(performance) as typeof performance).now.bind(performance);
}

function realTurn(timers: Timers | undefined): (callback: () => void) => () => void {
  if (timers) {
    const set = unfaked(timers, 'setImmediate');
    const clear = unfaked(timers, 'clearImmediate');
    return (callback) => {
      const handle = set(callback);
      return () => clear(handle);
    };
  }
  // A browser holds nested timers back for 4 ms, and messages not at all.
  return (callback) => {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => {
      port1.close();
      callback();
    });
    port1.start();
    port2.postMessage(null);
    return () => port1.close();
  };
}

function createRealClock(): Clock {
  const timers = builtin('node:timers');
  const set = unfaked(timers ?? globalThis, 'setTimeout');
  const clear = unfaked(timers ?? globalThis, 'clearTimeout');
  const turn = realTurn(timers);
  return {
    now: realNow(),
    after(ms, callback) {
      if (ms <= 0) return turn(callback);
      const handle = set(callback, Math.min(Math.ceil(ms), LONGEST_TIMER));
      return () => clear(handle);
    },
  };
}

/** The clock that every wait runs on. The engine's own tests put a virtual one here. */
export const time: { clock: Clock } = shared('time', () => ({ clock: createRealClock() }));
