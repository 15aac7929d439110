import { builtin } from '../platform/builtin.js';
import { unfaked } from '../platform/clock.js';
import type { TestClock } from './test-clock.js';

// Node's timers cannot be shorter than a millisecond, so dividing their delays would lose their order. Instead each
// timer is parked in Node with the longest delay there is, and handed back with none when the test's clock says so.
// It stays Node's own object, and Node runs it: in the timers phase, in its async context, with promises in between.

/** What we use of the private side of Node's `Timeout`. */
export interface NodeTimer extends NodeJS.Timeout {
  _idleTimeout: number;
  _idleStart: number;
  _repeat: number | null;
  _destroyed: boolean;
}

interface Entry {
  timer: NodeTimer;
  start: number;
  delay: number;
  /** Whether `start` and `delay` are in real milliseconds, which is so for the sleeps of our own waits. */
  isReal: boolean;
}

const PARKED = 2 ** 31 - 1;

/** Node may wake a real millisecond late, which is many on the test's clock. So we wake this much early, and spin. */
const EARLY = 1;

function nodeTimers(): Pick<typeof globalThis, 'setTimeout' | 'clearTimeout' | 'setImmediate'> {
  const timers = builtin('node:timers')!;
  return {
    setTimeout: unfaked(timers, 'setTimeout'),
    clearTimeout: unfaked(timers, 'clearTimeout'),
    setImmediate: unfaked(timers, 'setImmediate'),
  };
}

/** Runs the timers of this thread by the test's clock. */
export class TimerQueue {
  readonly #node = nodeTimers();
  /** As in Node, the timers of one delay form a list, and a late loop runs one list after the other. */
  readonly #lists = new Map<number | Entry, Set<Entry>>();
  readonly #entries = new WeakMap<object, Entry>();
  /** A timer with no delay at all, so that we get a call in every timers phase. */
  readonly #pump = this.#node.setTimeout(() => this.#releaseDue(), PARKED).unref() as NodeTimer;
  readonly #prototype = Object.getPrototypeOf(this.#pump) as NodeTimer;
  /** Sets the pump in every check phase. It keeps the loop turning only while a timer is near. */
  #heartbeat = this.#node.setImmediate(() => this.#beat()).unref();
  #alarm: NodeJS.Timeout | undefined;
  /** The latest timers phase: its timers, whether they have all run, and when the next timer is due. */
  #phase = { timers: [] as NodeTimer[], hasEnded: false, nextDue: Infinity };
  #isSettingAlarm = false;
  #isStopped = false;

  constructor(
    private readonly clock: TestClock,
    staysReal: (timer: NodeTimer) => boolean,
    private readonly onTurn: () => void,
  ) {
    // Node's constructor assigns `_repeat` when it has checked the delay, and before the timer is scheduled. This
    // way we see every timer, also one from a page, from a socket, or from a `setTimeout` that was saved earlier.
    const onCreated = (timer: NodeTimer): void => {
      if (!this.#isSettingAlarm) clock.atRealSpeed((now) => staysReal(timer) || this.#adopt(timer, now));
    };
    Object.defineProperty(this.#prototype, '_repeat', {
      configurable: true,
      set(this: NodeTimer, value: number | null) {
        Object.defineProperty(this, '_repeat', { value, configurable: true, enumerable: true, writable: true });
        onCreated(this);
      },
    });
  }

  /** False if this Node makes its timers in another way than we know. */
  get isWorking(): boolean {
    const timer = this.#node.setTimeout(() => undefined, 1);
    this.#node.clearTimeout(timer);
    return this.#entries.has(timer);
  }

  /** How many of the immediates that Node shows are ours. */
  get immediates(): number {
    return Number(this.#heartbeat.hasRef());
  }

  /** Gives a timer that has just been set a delay in real milliseconds, which need not be whole. */
  setRealDelay(timer: object, delay: number): void {
    const entry = this.#entries.get(timer);
    if (!entry) return;
    this.#lists.get(entry.delay)?.delete(entry);
    this.#enqueue(Object.assign(entry, { delay, isReal: true }), this.clock.realNow());
  }

  /** Hands the pending timers back to Node. */
  stop(): void {
    this.#isStopped = true;
    Reflect.deleteProperty(this.#prototype, '_repeat');
    for (const list of this.#lists.values()) {
      for (const entry of list) if (!entry.timer._destroyed) this.#schedule(entry.timer, this.#left(entry));
    }
    this.#lists.clear();
  }

  #adopt(timer: NodeTimer, now: number): void {
    const entry = { timer, start: 0, delay: Math.trunc(timer._idleTimeout), isReal: false };
    this.#entries.set(timer, entry);
    timer._idleTimeout = PARKED;
    const refresh = (): NodeTimer => {
      // A timer that was cleared has a delay of -1, and stays cleared.
      if (timer._idleTimeout < 0) return timer;
      this.#schedule(timer, this.#isStopped ? entry.delay : PARKED);
      this.#enqueue(entry, this.clock.now());
      return timer;
    };
    Object.defineProperty(timer, 'refresh', { value: refresh, configurable: true, writable: true });
    this.#follow(entry);
    this.#enqueue(entry, now);
  }

  #follow(entry: Entry): void {
    const { timer } = entry;
    const callback = timer._onTimeout.bind(timer);
    timer._onTimeout = (...args: unknown[]) => {
      const start = this.clock.now();
      try {
        callback(...args);
      } finally {
        // An interval counts from the start of its callback, and joins its list at the end of it.
        if (timer._repeat) this.#enqueue(entry, start);
        timer._repeat &&= this.#isStopped ? entry.delay : PARKED;
        this.#phase.hasEnded = timer === this.#phase.timers.findLast((other) => other === timer || !other._destroyed);
      }
    };
  }

  #enqueue(entry: Entry, start: number): void {
    if (this.#isStopped) return;
    // Node counts in whole milliseconds, so a timeout of 1 may be due a moment after it was set.
    entry.start = entry.isReal ? start : Math.floor(start);
    const key = entry.isReal ? entry : entry.delay;
    const list = this.#lists.get(key) ?? new Set();
    list.delete(entry);
    this.#lists.set(key, list.add(entry));
    this.#heartbeat.ref();
    if (entry.isReal) return;
    // Setting a timer makes Node look at the clock. If a timer is due by then, and the promises that follow a timers
    // phase are still running, Node 20 repeats that phase ahead of any immediate. Many flakes of React tests are that.
    if (this.#phase.hasEnded && this.#phase.nextDue <= start) this.#schedule(this.#pump, 0);
    this.#phase.nextDue = Math.min(this.#phase.nextDue, entry.start + entry.delay);
  }

  /** Has Node run `timer` after `ms`. Unlike `setTimeout`, this can do with 0. */
  #schedule(timer: NodeTimer, ms: number): void {
    timer._idleTimeout = Math.max(0, Math.ceil(ms));
    this.#prototype.refresh.call(timer);
  }

  /** The real milliseconds until a timer is due. */
  #left({ start, delay, isReal }: Entry, now = this.clock.now(), realNow = this.clock.realNow()): number {
    return isReal ? start + delay - realNow : (start + delay - now) / this.clock.speed;
  }

  #beat(): void {
    // Node drops the list of a cleared timer only if that was `ref`ed, and an empty list would put the pump off.
    this.#node.clearTimeout(this.#alarm?.ref());
    if (!this.#isStopped) this.onTurn();
    if (this.#isStopped) return;
    this.#heartbeat = this.#node.setImmediate(() => this.#beat()).unref();
    this.#schedule(this.#pump, 0);
  }

  #releaseDue(): void {
    const now = this.clock.now();
    const realNow = this.clock.realNow();
    const due: { timer: NodeTimer; rank: number }[] = [];
    let soonest = Infinity;
    for (const [key, list] of this.#lists) {
      let rank: number | undefined;
      for (const entry of list) {
        if (!entry.timer._destroyed) {
          const left = this.#left(entry, now, realNow);
          if (left > 0) {
            soonest = Math.min(soonest, left);
            break;
          }
          due.push({ timer: entry.timer, rank: (rank ??= left) });
        }
        list.delete(entry);
      }
      if (list.size === 0) this.#lists.delete(key);
    }
    const timers = due.sort((a, b) => a.rank - b.rank).map(({ timer }) => timer);
    for (const timer of timers) {
      this.#schedule(timer, 0);
      // Node runs what began no later than this phase. The timer is now in the pump's list, right behind it.
      timer._idleStart = this.#pump._idleStart;
    }
    this.#phase = { timers, hasEnded: false, nextDue: now + soonest * this.clock.speed };
    this.#wakeIn(due.length > 0 ? 0 : soonest);
  }

  #wakeIn(ms: number): void {
    const sleep = this.clock.speed > 1 ? Math.floor(ms) - EARLY : Math.ceil(ms);
    if (sleep < 1) return void this.#heartbeat.ref();
    this.#heartbeat.unref();
    this.#isSettingAlarm = true;
    this.#alarm = this.#node.setTimeout(() => undefined, Math.min(sleep, PARKED)).unref();
    this.#isSettingAlarm = false;
  }
}
