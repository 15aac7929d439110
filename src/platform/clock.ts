import { builtin, realProcess } from './builtin.js';
import { type InFlight, readInFlight } from './in-flight.js';
import { shared } from './shared.js';
import { countPendingTimers, realNow, setOwnTimer, unfaked } from './timers.js';

/** Real, monotonic time, and the work that goes on in it. */
export interface Clock {
  now(): number;
  /** Calls back after `ms`, or after one turn of the event loop for 0. Returns a cancel function. */
  after(ms: number, callback: () => void): () => void;
  /** What is in flight, less the timers of this clock and of the runner. */
  inFlight(): InFlight;
}

/** What only the test runner can tell of the work in flight. */
interface RunnerWork {
  /** Stands for the modules that the runner is loading for an `import()`. */
  findImports?: () => object | undefined;
}

export const runnerWork = shared<RunnerWork>('runner-work', () => ({}));

const LONGEST_TIMER = 2 ** 31 - 1;

function realTurn(timers: typeof import('node:timers') | undefined): (callback: () => void) => () => void {
  if (timers) {
    const set = unfaked(timers, 'setImmediate');
    const clear = unfaked(timers, 'clearImmediate');
    return (callback) => {
      const handle = set(callback);
      return () => clear(handle);
    };
  }
  const { MessageChannel } = globalThis;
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
  const nextTurn = realTurn(timers);
  const sleep = (callback: () => void, ms: number): (() => void) => {
    const handle =
      time.slowdown?.timers.setRealTimeout(callback, ms) ??
      setOwnTimer(() => set(callback, Math.min(Math.ceil(ms), LONGEST_TIMER)));
    return () => clear(handle);
  };
  const ownImmediates = new Set<unknown>();
  return {
    now: realNow(),
    after(ms, callback) {
      if (ms > 0) return sleep(callback, ms);
      const run = (): void => {
        ownImmediates.delete(run);
        callback();
      };
      ownImmediates.add(run);
      const cancel = nextTurn(run);
      return () => void (ownImmediates.delete(run) && cancel());
    },
    inFlight() {
      const { work, immediates } = readInFlight();
      const imports = runnerWork.findImports?.();
      if (imports) work.push({ id: imports, kind: 'module import', read: 0, written: 0 });
      return {
        work,
        // Every step of a fake clock takes a reading, and few need this.
        get timers() {
          return countPendingTimers();
        },
        immediates: immediates - ownImmediates.size - (time.slowdown?.timers.immediates ?? 0),
      };
    },
  };
}

const { nextTick } = shared('next-tick', () => {
  const real = realProcess();
  return { nextTick: real && unfaked(real, 'nextTick') };
});

/** Lets every chain of promises run out, and no timer run. A browser has no such moment, so there it is one link. */
export async function afterMicrotasks(): Promise<void> {
  // Node runs a tick that is queued from a promise only when no more promises are ready.
  await Promise.resolve();
  if (nextTick) await new Promise<void>((resolve) => nextTick(resolve));
}

/** The variable that turns on `src/slowdown`. */
export const SLOWDOWN = 'EVENTUALLY_SLOWDOWN';

/** A length that no other timer is likely to have. */
export const CHECKED_TIMEOUT = 3_600_001;

interface Slowdown {
  timers: { setRealTimeout(callback: () => void, ms: number): NodeJS.Timeout; readonly immediates: number };
  now(): number;
  speed(): number;
  /** A `beforeAll` hook. It throws if its own timeout, which must be `CHECKED_TIMEOUT`, is not on the real clock. */
  checkRunner(): Promise<void>;
  /** Call this as a test ends. The result writes the note for its failure, and an exempt test has none. */
  noteFor(test: object): ((file: string | undefined) => string) | undefined;
  stop(): void;
}

/** How many milliseconds pass for the test in a real one. It is 1 except under the slowdown. */
export function testClockSpeed(): number {
  return time.slowdown?.speed() ?? 1;
}

/** A time by the real clock and by the test's, which differ only under the slowdown. Neither follows from the other. */
export interface Instant {
  real: number;
  test: number;
}

export function currentInstant(): Instant {
  const real = time.clock.now();
  return { real, test: time.slowdown?.now() ?? real };
}

/** The clock that every wait runs on. The engine's own tests put a virtual one here. */
export const time: { clock: Clock; slowdown?: Slowdown | undefined } = shared('time', () => ({
  clock: createRealClock(),
}));

/** One turn of the event loop, with no timer. It lets promises and real I/O run. */
export function turn(): Promise<void> {
  return new Promise((resolve) => time.clock.after(0, resolve));
}
