import { time } from '../platform/clock.js';
import { PROBE_COST, QUIET_PERIOD, EXTRA_TIME } from '../platform/durations.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import type { Driver } from './driver.js';
import type { FakeClock } from './fake-clock.js';

interface Running {
  scope: AttemptScope;
  start: number;
  /** Until this real time it may be busy with work that we cannot see. After it, it may await a fake timer. */
  holdsUntil: number;
  /** It follows a change on the fake clock, so it is part of what moving the clock costs. */
  followsChange: boolean;
  hasOutlastedTimer: boolean;
  timers: ReturnType<FakeClock['markAttempt']>;
  hasAskedServer(): boolean;
}

/** When one wait makes its attempts on the fake clock, and whether the clock may move during one. */
export class Pacing {
  /** Something has happened since the latest attempt began. */
  #hasUnseenChange = false;
  /** For how much fake time a change may go unseen. With 0, there is an attempt after every timer. */
  #interval = 0;
  #running: Running | undefined;
  #latest = { fakeStart: 0, realEnd: 0, hasAskedServer: false };
  /** The attempts that followed a change, and the real time that they took. */
  readonly #cost = { count: 0, took: 0 };

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** The running attempt has set a timer, or has an inner wait. */
  get awaitsTimer(): boolean {
    return this.#running !== undefined && (this.#running.scope.waits.size > 0 || this.#running.timers.hasTimer());
  }

  /** A timer has run during the running attempt, and has not ended it. */
  get hasOutlastedTimer(): boolean {
    return this.#running?.hasOutlastedTimer === true;
  }

  noteChange(): void {
    this.#hasUnseenChange = true;
  }

  noteTimer(): void {
    this.noteChange();
    if (this.#running) this.#running.hasOutlastedTimer = true;
  }

  spaceAttempts(interval: number): void {
    this.#interval = interval;
  }

  begin({ clock, work }: Driver, scope: AttemptScope, fakeNow: number, timeLimit: number): void {
    const [timers, hasAskedServer] = [clock.markAttempt(), work.markAttempt()];
    const start = time.clock.now();
    this.#running = {
      scope,
      start,
      holdsUntil: start + Math.min(EXTRA_TIME.usual, timeLimit / 4),
      followsChange: this.#hasUnseenChange,
      hasOutlastedTimer: false,
      timers,
      hasAskedServer,
    };
    this.#latest.fakeStart = fakeNow;
    this.#hasUnseenChange = false;
  }

  end(wasSynchronous: boolean): void {
    const running = this.#running;
    if (!running) return;
    this.#running = undefined;
    this.#latest.realEnd = time.clock.now();
    running.timers.end();
    this.#latest.hasAskedServer = !wasSynchronous && running.hasAskedServer();
    if (!running.followsChange) return;
    this.#cost.count++;
    this.#cost.took += this.#latest.realEnd - running.start;
  }

  /** Fake milliseconds until the next attempt, or `Infinity` if the wait has seen every change. */
  untilNext(fakeNow: number, isAtCheckpoint: boolean): number {
    if (this.#running) return Infinity;
    // A probe may read the date, so at a checkpoint the time that has passed is a change too.
    if (isAtCheckpoint) return this.#hasUnseenChange || this.#latest.fakeStart < fakeNow ? 0 : Infinity;
    if (!this.#hasUnseenChange) return Infinity;
    const due = this.#latest.fakeStart + Math.max(this.#interval, this.#intervalForCost());
    return Math.max(0, Math.ceil(due - fakeNow));
  }

  /** The clock stays still for the running attempt, so that it sees one instant. At a checkpoint it stays longer. */
  holdsClock(isAtCheckpoint: boolean): boolean {
    if (!this.#running || this.awaitsTimer) return false;
    return time.clock.now() < (isAtCheckpoint ? this.#running.start + EXTRA_TIME.watching : this.#running.holdsUntil);
  }

  /**
   * Whether the real schedule may start attempts too. A moving clock starts them all, so that they are the same on
   * any machine. While the clock waits for quiet, a probe that asks a server must leave a gap for that quiet.
   */
  mayPoll({ restingFor }: Driver): boolean {
    if (restingFor !== 'real work') return restingFor === 'no timer';
    return !this.#latest.hasAskedServer || time.clock.now() - this.#latest.realEnd > 2 * QUIET_PERIOD;
  }

  /** A costly probe runs less often as fake time grows. A cheap one runs after every timer. */
  #intervalForCost(): number {
    const { count, took } = this.#cost;
    const isCostly = took >= PROBE_COST.cheap.inAll && took / count >= PROBE_COST.cheap.each;
    return isCostly ? Math.ceil((this.#latest.fakeStart * (took / count)) / PROBE_COST.allowed) : 0;
  }
}
