import { setImmediate } from 'node:timers';
import { time } from '../../src/platform/clock.js';
import { currentTest } from '../../src/scope/test-scope.js';

// Far in the past, so that a deadline taken from the real clock is never near.
const ORIGIN = -1e11;

/** A clock that jumps to its next timer whenever the event loop is idle. */
export class VirtualClock {
  elapsed = 0;
  timersSet = 0;
  /** The real work that a wait can see, as `{ id, kind, read, written }`, and the test's real timers and immediates. */
  work = new Set();
  testTimers = 0;
  immediates = 0;
  #timers = [];
  #isScheduled = false;
  #ranThisInstant = 0;

  get pending() {
    return this.#timers.length;
  }

  now() {
    return ORIGIN + this.elapsed;
  }

  after(ms, callback) {
    const timer = { at: this.elapsed + Math.ceil(Math.max(0, ms)), callback };
    this.timersSet++;
    this.#timers.push(timer);
    this.#schedule();
    return () => void (this.#timers = this.#timers.filter((other) => other !== timer));
  }

  inFlight() {
    return { work: [...this.work], timers: this.testTimers, immediates: this.immediates };
  }

  /** Opens a piece of real work, whose `read` and `written` the test raises, and which ends after `ms`. */
  open(kind, ms = Infinity, onEnd = () => {}) {
    const work = { id: {}, kind, read: 0, written: 0 };
    this.work.add(work);
    if (ms < Infinity) this.after(ms, () => (this.work.delete(work), onEnd()));
    return work;
  }

  sleep(ms) {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  /** Time passes and no timer runs, as in a long synchronous computation. */
  stall(ms) {
    this.elapsed += ms;
  }

  /** Runs `body` with every wait on this clock. */
  async run(body) {
    const uninstall = this.install();
    try {
      return await body(this);
    } finally {
      uninstall();
    }
  }

  install() {
    const real = time.clock;
    time.clock = this;
    return () => {
      time.clock = real;
      this.#timers = [];
    };
  }

  #schedule() {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      const [timer] = this.#timers.sort((a, b) => a.at - b.at).splice(0, 1);
      if (!timer) return;
      this.#ranThisInstant = timer.at > this.elapsed ? 0 : this.#ranThisInstant + 1;
      // Even turns of the event loop take some time.
      this.elapsed = Math.max(this.elapsed + Number(this.#ranThisInstant % 1000 === 999), timer.at);
      this.#schedule();
      timer.callback();
    });
  }
}

/** The clock of the running test, in a file or a group that calls `useVirtualClock`. */
export let clock: VirtualClock;

export function useVirtualClock() {
  let uninstall;
  beforeEach(() => {
    // The runner's timeout is in real time, so it must not cut a virtual wait.
    Object.assign(currentTest(), { startBody() {}, startHook() {} });
    clock = new VirtualClock();
    uninstall = clock.install();
  });
  afterEach(() => uninstall());
}

/** A probe whose value is that of the latest time reached: `changing({ 0: 'queued', 20: 'done' })`. */
export function changing(values) {
  const steps = Object.entries(values);
  return () => steps.findLast(([at]) => clock.elapsed >= Number(at))?.[1];
}
