import { builtin } from './builtin.js';
import { releaseKey, shared } from './shared.js';
import { callSites, type Job, jobOf } from './timer-setter.js';

// The sight of Node's real timers. An async hook would show them too, but before Node 24.14 it slows every promise.

const PLACE: unique symbol = releaseKey('timer-place') as never;

/** What we use of the private side of Node's `Timeout`. */
export interface NodeTimer extends NodeJS.Timeout {
  _idleTimeout: number;
  /** It is `null` until Node first schedules the timer. */
  _idleStart: number | null;
  _repeat: number | null;
  _destroyed: boolean;
  /** Ours: its place among the pending timers. */
  [PLACE]?: number;
}

export interface PendingTimer {
  /** The same object for as long as the timer is pending. */
  id: object;
  /** On the test's clock. */
  dueAt: number;
  /** Whether it is an interval of Node's. A page may build its intervals from timeouts. */
  repeats: boolean;
}

type Listener = (timer: NodeTimer, isPending: boolean) => void;
type Timers = typeof import('node:timers') & Pick<NodeJS.Process, 'nextTick'>;

/** A fake clock that was installed before we loaded keeps each original as `_name`. */
export function unfaked<Name extends keyof Timers>(timers: Pick<Timers, Name>, name: Name): Timers[Name] {
  const { clock } = timers[name] as { clock?: Record<string, Timers[Name] | undefined> };
  return clock?.[`_${name}`] ?? timers[name];
}

/** Returns a function that reads real, monotonic time. */
export function realNow(): () => number {
  const performance = builtin('node:perf_hooks')?.performance;
  if (!performance) {
    // No fake clock reaches the time stamp of a browser's event.
    const { Event } = globalThis;
    return () => new Event('now').timeStamp;
  }
  // A spy replaces `now` on the instance and leaves the prototype alone. Bun has it only on the instance.
  const prototype = Object.getPrototypeOf(performance) as object;
  return ('now' in prototype ? (prototype as typeof performance) : performance).now.bind(performance);
}

const LISTEN = Symbol.for('expect-eventually.listen-to-timers');

/**
 * Node assigns `_destroyed` whenever a timer is set, revived, cleared or over. The accessor has to stay for good, as it
 * holds that field. All the files of a Jest worker share it, so it is compiled outside their sandboxes, and holds its
 * listeners weakly: any function of ours would keep a whole sandbox in memory.
 */
const ADD_ACCESSOR = `(prototype, key) => {
  const byRelease = new Map();
  let listeners = [];
  prototype[key] = (release, listener) => (listeners = [...byRelease.set(release, new WeakRef(listener)).values()]);
  const field = Symbol('destroyed');
  Object.defineProperty(prototype, '_destroyed', {
    get() {
      return this[field];
    },
    set(isOver) {
      this[field] = isOver;
      for (const listener of listeners) listener.deref()?.(this, !isOver);
    },
  });
}`;

/** A stack costs as much as 50 timers, and a runner sets only a few. So most of a flood goes untraced, as the test's. */
const TRACES = { atOnce: 20, perMillisecond: 1 };

/** The slowdown takes the timers over, to run them by another clock. */
export interface TimerOwner {
  onSet(timer: NodeTimer): Job;
  onOver(timer: NodeTimer): void;
  dueAt(timer: NodeTimer, byNode: number): number;
}

export class Sight {
  /** The timers that are neither ours nor the runner's. An array costs each timer less than a `Set`. */
  readonly pending: NodeTimer[] = [];
  isSettingOwn = false;
  slowdown: TimerOwner | undefined;
  readonly #now = realNow();
  /** How far the real clock is ahead of the one in `_idleStart`. */
  #lead = Infinity;
  #tracedUpTo = -Infinity;

  constructor(private readonly makeTimer: () => NodeTimer) {}

  readonly listener: Listener = (timer, isPending) => {
    if (!isPending) {
      this.#remove(timer);
      this.slowdown?.onOver(timer);
    } else if (!this.isSettingOwn) {
      const job = this.slowdown ? this.slowdown.onSet(timer) : this.#trace();
      if (job !== 'runner') timer[PLACE] = this.pending.push(timer) - 1;
    }
  };

  list(): PendingTimer[] {
    const timers = this.pending.filter((timer) => timer.hasRef());
    if (timers.length === 0) return [];
    // Node counts whole milliseconds, and a stall may come between the two readings. So the least lead is the best.
    this.#lead = Math.min(this.#lead, -this.makeTimer()._idleStart! + this.#now());
    return timers.map((timer) => {
      const byNode = this.#lead + timer._idleStart! + Math.trunc(timer._idleTimeout);
      return { id: timer, dueAt: this.slowdown?.dueAt(timer, byNode) ?? byNode, repeats: Boolean(timer._repeat) };
    });
  }

  #remove(timer: NodeTimer): void {
    const place = timer[PLACE];
    if (place === undefined || this.pending[place] !== timer) return;
    const last = this.pending.pop()!;
    if (last !== timer) this.pending[(last[PLACE] = place)] = last;
  }

  #trace(): Job {
    const allowed = this.#now() * TRACES.perMillisecond;
    if (this.#tracedUpTo >= allowed) return undefined;
    this.#tracedUpTo = Math.max(this.#tracedUpTo, allowed - TRACES.atOnce) + 1;
    return jobOf(callSites(this.listener));
  }
}

function createSight(): Sight | undefined {
  const timers = builtin('node:timers');
  if (!timers) return undefined;
  const [set, clear] = [unfaked(timers, 'setTimeout'), unfaked(timers, 'clearTimeout')];
  const makeTimer = (): NodeTimer => {
    const timer = setOwnTimer(() => set(() => undefined, 1));
    clear(timer);
    return timer as NodeTimer;
  };
  const example = makeTimer();
  const prototype = Object.getPrototypeOf(example) as { [LISTEN]?: (release: symbol, listener: Listener) => void };
  if (Object.hasOwn(example, '_destroyed')) {
    (builtin('node:vm')!.runInThisContext(ADD_ACCESSOR) as (...args: unknown[]) => void)(prototype, LISTEN);
  }
  // Bun's timers have no such field.
  if (!prototype[LISTEN]) return undefined;
  const sight = new Sight(makeTimer);
  prototype[LISTEN](releaseKey('timers'), sight.listener);
  return sight;
}

const state = shared('timers', () => ({ sight: undefined as Sight | undefined }));

/** Shows the timers that are set from now on. It is `undefined` where the platform shows none. */
export function watchTimers(): Sight | undefined {
  return (state.sight ??= createSight());
}

/** As `watchTimers`, at the start of a test file. With `isolate: false`, an earlier file may have left timers. */
export function watchTimersOfFile(): void {
  watchTimers()?.pending.splice(0);
}

/** Keeps the timer that `set` sets out of the pending ones. */
export function setOwnTimer<Timer>(set: () => Timer): Timer {
  const { sight } = state;
  if (!sight) return set();
  sight.isSettingOwn = true;
  try {
    return set();
  } finally {
    sight.isSettingOwn = false;
  }
}

/** Node's pending timers, but for those that are `unref`ed, ours, and the runner's. Empty in a browser and in Bun. */
export function pendingTimers(): PendingTimer[] {
  return state.sight?.list() ?? [];
}

/** How many those are, or -1 where the platform shows none. */
export function countPendingTimers(): number {
  return state.sight?.list().length ?? -1;
}
