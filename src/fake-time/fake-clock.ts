import type { PendingTimer } from '../platform/timers.js';

interface Timer {
  id: number;
  callAt: number;
  delay?: number;
  interval?: number;
  immediate?: boolean;
}

/** What we use of an `@sinonjs/fake-timers` clock, which is what every runner installs. */
export interface SinonClock {
  now: number;
  methods: string[];
  jobs?: unknown[];
  /** From version 15 timers are kept in a heap, and before that by id. */
  timerHeap?: { timers: Timer[]; peek(): Timer | undefined };
  timers?: Record<string, Timer>;
  /** Both are there when the clock advances by itself, but old versions have only the first. */
  attachedInterval?: unknown;
  tickMode?: { mode: string };
  setTickMode?(tickMode: { mode: string }): void;
  hrtime?(): [seconds: number, nanoseconds: number];
  performance?: { now(): number };
  setTimeout(callback: () => void): unknown;
  clearTimeout(handle: unknown): void;
  next(): void;
  tick(ms: number): void;
  runMicrotasks(): void;
}

const FAKEABLE = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'setImmediate',
  'requestAnimationFrame',
  'requestIdleCallback',
];

/** After this many timers at one instant the clock is pushed on, as a real one would move on. */
const TIMERS_PER_INSTANT = 100;

/** The fake clock behind the global timer functions, if there is one. */
export function findSinonClock(): SinonClock | undefined {
  const globals = globalThis as unknown as Record<string, { clock?: SinonClock } | undefined>;
  for (const name of FAKEABLE) {
    const clock = globals[name]?.clock;
    if (typeof clock?.next === 'function') return clock;
  }
  return undefined;
}

/** Whether `Date` is faked although no timer is, as after `toFake: ['Date']` or Vitest's `setSystemTime`. */
export function isOnlyDateFaked(): boolean {
  const { clock } = Date as { clock?: SinonClock };
  const isStill = clock ? new FakeClock(clock).realTimers === 0 : Date.name.endsWith('MockDate');
  return isStill && !findSinonClock();
}

/** Jest's legacy fake timers put a mock in place of each timer function. */
export function hasLegacyFakeTimers(): boolean {
  return [setTimeout, clearTimeout, setInterval, clearInterval].every((fn) => '_isMockFunction' in fn);
}

function earlier(a: Timer | undefined, b: Timer): Timer {
  if (!a) return b;
  return (a.callAt - b.callAt || Number(b.immediate === true) - Number(a.immediate === true)) <= 0 ? a : b;
}

/** A fake clock as waits read it and move it. */
export class FakeClock {
  #elapsed = 0;
  #lastReading: number;
  #timersThisInstant = 0;
  #isNextTimerModePaused = false;
  /** For each attempt at this instant, the range of the ids of the timers that were set during it. */
  #attempts: { from: number; to: number }[] = [];

  constructor(readonly sinon: SinonClock) {
    this.#lastReading = this.#read();
  }

  /** The time that has passed on it, whoever moved it. `setSystemTime` is not time passing, nor is a reset. */
  elapsed(): number {
    const reading = this.#read();
    this.#elapsed += Math.max(0, reading - this.#lastReading);
    this.#lastReading = reading;
    return this.#elapsed;
  }

  /** How many real timers it keeps, to advance by itself. */
  get realTimers(): number {
    const { tickMode, attachedInterval } = this.sinon;
    return Number(tickMode ? tickMode.mode !== 'manual' : attachedInterval !== undefined);
  }

  /** In its next-timer mode a clock jumps by itself, with no regard for real work or for a wait's budget. */
  pauseNextTimerMode(): void {
    if (this.sinon.tickMode?.mode !== 'nextAsync') return;
    this.sinon.setTickMode?.({ mode: 'manual' });
    this.#isNextTimerModePaused = true;
  }

  resumeNextTimerMode(): void {
    const isAsWeLeftIt = this.sinon.tickMode?.mode === 'manual' && findSinonClock() === this.sinon;
    if (this.#isNextTimerModePaused && isAsWeLeftIt) this.sinon.setTickMode?.({ mode: 'nextAsync' });
    this.#isNextTimerModePaused = false;
  }

  /** Whether a faked `nextTick` or `queueMicrotask` has yet to run. */
  get hasMicrotasks(): boolean {
    return Boolean(this.sinon.jobs?.length) && !this.#isStuck;
  }

  /** Fake milliseconds until the next timer can run, or `Infinity` when there is none. */
  untilNextTimer(): number {
    const due = this.sinon.jobs?.length ? 0 : this.#until(this.#nextTimer());
    // The count starts again once no timer is due now, even if it was the test that ran the last one.
    if (due > 0) this.#timersThisInstant = 0;
    return due === 0 && this.#isStuck ? 1 : due;
  }

  /** Its timers, on a clock that reads `now` at present. */
  pendingTimers(now: number): PendingTimer[] {
    return this.#timers().map((timer) => ({
      id: timer,
      dueAt: now + this.#until(timer),
      repeats: timer.interval !== undefined,
    }));
  }

  /** As `untilNextTimer`, for a report, where a timer that runs once says more than an interval that is always due soon. */
  untilNotableTimer(): number {
    const timers = this.#timers();
    const once = timers.filter(({ interval }) => interval === undefined);
    return this.#until((once.length > 0 ? once : timers).reduce(earlier, undefined));
  }

  /** Takes the timers that are set from now until `end` for a probe's own. */
  markAttempt(): { hasTimer: () => boolean; end: () => void } {
    if (this.untilNextTimer() > 0) this.#attempts = this.#attempts.filter(({ to }) => to === Infinity);
    const ids = { from: this.#latestId(), to: Infinity };
    this.#attempts.push(ids);
    return {
      hasTimer: () => this.#timers().some(({ id }) => id > ids.from),
      end: () => (ids.to = this.#latestId()),
    };
  }

  /** Whether the next timer is one that a probe has set with no delay. */
  get isNextTimerAProbes(): boolean {
    const timer = this.#nextTimer();
    if (!timer || timer.delay || this.untilNextTimer() > 0) return false;
    return this.#attempts.some(({ from, to }) => from < timer.id && timer.id <= to);
  }

  runMicrotasks(): void {
    this.#timersThisInstant++;
    this.sinon.runMicrotasks();
  }

  runNextTimer(): void {
    const isPushed = this.#isStuck;
    this.#timersThisInstant = this.untilNextTimer() === 0 ? this.#timersThisInstant + 1 : 0;
    if (isPushed) this.sinon.tick(1);
    else this.sinon.next();
  }

  get #isStuck(): boolean {
    return this.#timersThisInstant >= TIMERS_PER_INSTANT;
  }

  #read(): number {
    const { sinon } = this;
    // Under fake timers `clock.performance` is the global one, on which a test may have put a spy.
    const [seconds, nanoseconds] = sinon.hrtime?.() ?? [0, (sinon.performance?.now() ?? sinon.now) * 1e6];
    return Math.floor(seconds * 1000 + nanoseconds / 1e6);
  }

  #timers(): Timer[] {
    return this.sinon.timerHeap?.timers ?? Object.values(this.sinon.timers ?? {});
  }

  #nextTimer(): Timer | undefined {
    return this.sinon.timerHeap ? this.sinon.timerHeap.peek() : this.#timers().reduce(earlier, undefined);
  }

  #until(timer: Timer | undefined): number {
    return Math.max(0, (timer?.callAt ?? Infinity) - this.sinon.now);
  }

  /** An id that no pending timer exceeds, and that every later timer will. */
  #latestId(): number {
    const timers = this.#timers();
    // The clock captures a stack for each new timer, which costs about as much as reading 1,000 ids.
    if (timers.length < 1000) return timers.reduce((latest, { id }) => Math.max(latest, id), 0);
    const handle = this.sinon.setTimeout(() => undefined);
    this.sinon.clearTimeout(handle);
    return Number(handle);
  }
}
