import { time } from '../platform/clock.js';
import { strideFor } from '../time/schedule.js';
import type { Driver } from './driver.js';
import { GRACE } from './real-work.js';

/** How long an attempt may be busy with work that we cannot see before we suspect that it awaits a fake timer. */
const PATIENCE = 50;

interface Running {
  start: number;
  patience: number;
  /** It looks at a change on the fake clock, so it is part of what moving the clock costs. */
  isOwed: boolean;
  hasSetTimer(): boolean;
  hasInnerWait(): boolean;
  /** Says whether the attempt talked to a server. */
  end(): boolean;
}

/** One wait's attempts as they bear on the fake clock: when the next is owed, and whether the clock may move in one. */
export class Looks {
  /** Something has happened since the latest attempt began. */
  hasUnseenChange = false;
  /** `Pause.fake`. */
  interval = 0;
  #running: Running | undefined;
  #latest = { fakeStart: 0, realEnd: 0, hasAskedServer: false };
  readonly #owed = { count: 0, took: 0 };

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  get awaitsTimer(): boolean {
    return this.#running !== undefined && (this.#running.hasInnerWait() || this.#running.hasSetTimer());
  }

  /** An attempt is running that should see one instant. */
  get holdsClock(): boolean {
    const running = this.#running;
    return running !== undefined && !this.awaitsTimer && time.clock.now() < running.start + running.patience;
  }

  begin({ clock, work }: Driver, fakeNow: number, budget: number, hasInnerWait: () => boolean): void {
    const [timers, endWork] = [clock.markAttempt(), work.markAttempt()];
    this.#running = {
      start: time.clock.now(),
      patience: Math.min(PATIENCE, budget / 4),
      isOwed: this.hasUnseenChange,
      hasSetTimer: timers.hasTimer,
      hasInnerWait,
      end: () => (timers.end(), endWork()),
    };
    this.#latest.fakeStart = fakeNow;
    this.hasUnseenChange = false;
  }

  end(): void {
    const running = this.#running;
    if (!running) return;
    this.#running = undefined;
    this.#latest.realEnd = time.clock.now();
    this.#latest.hasAskedServer = running.end();
    if (!running.isOwed) return;
    this.#owed.count++;
    this.#owed.took += this.#latest.realEnd - running.start;
  }

  /** Fake milliseconds until the next look is owed. */
  untilNext(fakeNow: number): number {
    if (!this.hasUnseenChange || this.#running) return Infinity;
    const { fakeStart } = this.#latest;
    return Math.max(0, Math.ceil(fakeStart + Math.max(this.interval, strideFor(this.#owed, fakeStart)) - fakeNow));
  }

  /**
   * Whether to look on the real schedule too. While the clock is moving it alone says when, so that the looks
   * are the same on any machine. While it waits for quiet, a probe that asks a server leaves room for that.
   */
  mayPoll({ restingFor }: Driver): boolean {
    if (restingFor !== 'real work') return restingFor === 'nothing in reach';
    return !this.#latest.hasAskedServer || time.clock.now() - this.#latest.realEnd > 2 * GRACE;
  }
}
