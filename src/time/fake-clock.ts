interface FakeTimer {
  callAt: number;
}

/** What we use of an `@sinonjs/fake-timers` clock, which is what every runner installs. */
export interface FakeClock {
  now: number;
  methods: string[];
  jobs?: unknown[];
  timers?: Record<string, FakeTimer>;
  timerHeap?: { peek(): FakeTimer | undefined };
  next(): void;
  tick(ms: number): void;
  runMicrotasks(): void;
  countTimers(): number;
}

const FAKEABLE = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'setImmediate',
  'requestAnimationFrame',
  'requestIdleCallback',
];

/** The fake clock behind the global timer functions, if there is one. */
export function findFakeClock(): FakeClock | undefined {
  const globals = globalThis as unknown as Record<string, { clock?: FakeClock } | undefined>;
  for (const name of FAKEABLE) {
    const clock = globals[name]?.clock;
    if (typeof clock?.next === 'function') return clock;
  }
  return undefined;
}

/** Fake milliseconds until the next timer is due, or `Infinity` when there is none. */
export function untilNextTimer(clock: FakeClock): number {
  let soonest = clock.timerHeap?.peek()?.callAt ?? Infinity;
  // Versions without a heap keep their timers by id.
  if (!clock.timerHeap) {
    for (const timer of Object.values(clock.timers ?? {})) soonest = Math.min(soonest, timer.callAt);
  }
  return Math.max(0, soonest - clock.now);
}
