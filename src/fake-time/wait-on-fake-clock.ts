import type { Settings } from '../options/settings.js';
import { type Budget, realTimeLeft } from '../platform/budget.js';
import { time } from '../platform/clock.js';
import { QUIET_PERIOD, ROOM } from '../platform/durations.js';
import type { PendingTimer } from '../platform/timers.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import { runner } from '../scope/runner.js';
import { Driver, type Waiter } from './driver.js';
import { findSinonClock, type SinonClock } from './fake-clock.js';
import type { Demand } from './next-step.js';
import { Pacing } from './pacing.js';
import { AwaitedJobs, isRealWorkPending } from './real-work.js';
import { runTimers } from './rendering.js';

/** What fake time needs of a wait's timeline. */
interface Timeline {
  readonly settings: Settings;
  /** The wait that this one is inside of. */
  readonly outer: object | undefined;
  readonly hasSlept: boolean;
  readonly budget: Budget;
  readonly stable: Budget | undefined;
  readonly budgets: Budget[];
  readonly untilRunnerLimit: number;
  wake(): void;
  stop(reason: unknown): void;
}

/** One wait's side of the fake clock, which may be replaced or removed while it waits. */
export class WaitOnFakeClock implements Waiter {
  isInTheWay = false;
  /** The real time at which a timer last ran. */
  lastTimerAt = -Infinity;
  /** The kinds of real work that were open when the clock jumped. */
  readonly overtaken = new Set<string>();
  readonly jobs = new AwaitedJobs();
  readonly #pacing = new Pacing();
  #driver: Driver | undefined;
  #leftSettled = false;
  #beganInSecondHalf = false;
  /** elapsed = offset + the fake clock's reading (0 if there is none). */
  #offset = 0;
  /** For `'realtime'`: the real time from which `elapsed` is meant to count. */
  #realOrigin = 0;

  constructor(readonly wait: Timeline) {}

  // What the wait tells fake time.

  beginAttempt(attempt: AttemptScope): void {
    this.#followClock();
    if (!this.#driver) return;
    const { budget } = this.wait;
    const spent = Math.max(this.#fakeSpent(budget), time.clock.now() - budget.start.real);
    this.#beganInSecondHalf = spent >= budget.length / 2;
    this.#pacing.begin(this.#driver, attempt, this.elapsed, this.wait.settings.timeLimit);
  }

  endAttempt(wasSynchronous: boolean): void {
    this.#pacing.end(wasSynchronous);
  }

  /** With an `interval`, the sleep is a pause, and the next attempt is that much fake time away. */
  startSleeping(interval?: number): void {
    if (interval !== undefined) this.#pacing.spaceAttempts(interval);
    this.#followClock();
    this.#driver?.wake();
  }

  wakeUp(): void {
    const before = this.#driver;
    this.#followClock();
    // With its real time up, the wait needs the driver to spend the rest of its fake time.
    if (this.#driver !== before || this.wait.budgets.some((budget) => this.realLeft(budget) <= 0)) this.#driver?.wake();
  }

  /** Asks for an attempt as soon as the fake clock allows one. */
  requestAttempt(): void {
    this.#pacing.spaceAttempts(0);
    this.#pacing.noteChange();
    this.#driver?.wake();
  }

  leave(): void {
    if (!this.#driver) return;
    this.#pacing.end(false);
    this.#offset = this.elapsed;
    this.#leftSettled = this.#driver.isSettled;
    this.#driver.leave(this);
    this.#driver = undefined;
  }

  /** Stores pass their updates to a page in timers with no delay, so Testing Library runs those after a wait. */
  handBack(): Promise<void> | undefined {
    if (!findSinonClock()?.methods.includes('setTimeout') || !runner.findPage?.()) return undefined;
    const sinon = this.#findClockToMove();
    return runTimers(() => sinon === findSinonClock() && sinon?.tick(0), this.#leftSettled || !this.wait.hasSlept);
  }

  // What the wait asks of fake time.

  /** The fake milliseconds that have passed during the wait. */
  get elapsed(): number {
    return this.#offset + (this.#driver?.clock.elapsed() ?? 0);
  }

  /** Whether the wait is moving the clock. */
  get isMoving(): boolean {
    return this.#driver !== undefined;
  }

  /** Whether the clock jumps from one `setTimeout` of the code to the next, so that waiting takes no real time. */
  get replacesRealTime(): boolean {
    const isJumping = this.wait.settings.fakeTimers === 'jump';
    return isJumping && this.#driver?.clock.sinon.methods.includes('setTimeout') === true;
  }

  /** Whether the real schedule may start an attempt now. If not, the fake clock says when. */
  get mayPoll(): boolean {
    return !this.#driver || this.#pacing.mayPoll(this.#driver);
  }

  /** Whether the running attempt has set a fake timer. */
  get isAwaited(): boolean {
    return this.#pacing.awaitsTimer;
  }

  /** Whether the running attempt is held up only because the clock stops at the end of the budget. */
  get holdsUpAttempt(): boolean {
    const hasTimer = (this.#driver?.clock.untilNextTimer() ?? Infinity) < Infinity;
    // In a window of 1000 ms, a probe that takes 400 or even 999 ms begins its last attempt after 500. One that began
    // sooner and has not ended is hanging.
    return this.#beganInSecondHalf && (this.#pacing.awaitsTimer || (hasTimer && !this.#pacing.hasOutlastedTimer));
  }

  /** When the timer is due that a failure should tell of, from the start of the budget. */
  get nextTimerAt(): number {
    return this.#fakeSpent(this.wait.budget) + (this.#driver?.clock.untilNotableTimer() ?? Infinity);
  }

  get keepsRealPace(): boolean {
    return this.wait.settings.fakeTimers === 'realtime';
  }

  /** The timers of the clock that the wait is moving. They are due by `elapsed`. */
  pendingTimers(): PendingTimer[] {
    return this.#driver?.clock.pendingTimers(this.elapsed) ?? [];
  }

  fakeLeft(budget: Budget): number {
    return Math.max(0, Math.floor(budget.length - this.#fakeSpent(budget)));
  }

  realLeft(budget: Budget): number {
    return realTimeLeft(budget, this.#realLength(budget));
  }

  /** A budget is never over while a timer is due within it, however slow the machine is. */
  hasSpent(budget: Budget): boolean {
    return !this.#driver || (this.fakeLeft(budget) === 0 && this.#driver.clock.untilNextTimer() > 0);
  }

  // What the driver asks of a wait, and tells it.

  /** Looks for the jobs that keep a window open. That is costly, and so waits until the window could end. */
  readRealWork(): void {
    const budget = this.wait.budgets.findLast(({ isLimit }) => !isLimit);
    if (!budget || !this.replacesRealTime) return;
    const spent = time.clock.now() - budget.start.real;
    if (spent < Math.min(budget.length, QUIET_PERIOD)) return;
    // A chain of jobs may never end, and a job that appears during an attempt may be the probe's own.
    this.jobs.read(spent < this.#longestWatch(spent) && !this.#pacing.isRunning);
  }

  demand(): Demand {
    const { elapsed } = this;
    const { budget, budgets, untilRunnerLimit } = this.wait;
    const isRealtime = this.keepsRealPace;
    const checkpoint = this.#untilCheckpoint();
    const holdsClock = !isRealtime && this.#pacing.holdsClock(checkpoint === 0);
    // An attempt that needs the clock may take it past the end of `stableFor`, or it could never finish.
    const needsClock = this.#pacing.isRunning && !holdsClock;
    const binding = budgets.filter((it) => it === budget || !needsClock || this.realLeft(it) > 0);
    const ending = budgets.filter(
      (it) => it.length < Infinity && (this.realLeft(it) <= 0 || untilRunnerLimit <= ROOM.fakeClock),
    );
    return {
      budgetLeft: Math.min(...binding.map((it) => this.fakeLeft(it))),
      toSpend: Math.max(0, ...ending.map((it) => this.fakeLeft(it))),
      behindRealTime: isRealtime ? Math.max(0, Math.floor(time.clock.now() - this.#realOrigin - elapsed)) : Infinity,
      untilAttempt: this.#pacing.untilNext(elapsed, checkpoint === 0),
      untilCheckpoint: checkpoint > 0 ? checkpoint : Infinity,
      holdsClock,
      // An added watch has an end of its own, so no other wait need give way to it.
      timeLimit: budget.kind === 'timers' ? Infinity : budget.length,
    };
  }

  noteChange(): void {
    this.#pacing.noteChange();
  }

  noteTimer(overtaken: string[]): void {
    this.lastTimerAt = time.clock.now();
    this.#pacing.noteTimer();
    if (this.wait.settings.fakeTimers === 'jump') for (const kind of overtaken) this.overtaken.add(kind);
  }

  #fakeSpent({ fakeStart }: Budget): number {
    return this.elapsed - fakeStart;
  }

  #longestWatch(spent: number): number {
    return Math.max(QUIET_PERIOD, ROOM.longestWatch(this.wait.untilRunnerLimit + spent));
  }

  /**
   * Where fake time replaces real time, a window or a `.not` ends early unless real work is pending. So does a timeout
   * that the fake clock has passed, or that stops it from moving on for another wait.
   */
  #realLength(budget: Budget): number {
    const { length, start, isLimit } = budget;
    const clock = this.#driver?.clock;
    if (!clock || !this.replacesRealTime) return length;
    const spent = time.clock.now() - start.real;
    const least = Math.min(length, QUIET_PERIOD);
    // Asking what is in flight is costly, and so far it cannot change the answer.
    if (spent < least) return least;

    if (isLimit) {
      const mayEndEarly = this.#fakeSpent(budget) > length || this.isInTheWay;
      return mayEndEarly && !isRealWorkPending(clock) ? least : length;
    }
    const most = Math.min(length, this.#longestWatch(spent));
    // What a timer or a job leads to, such as a request, gets as long as it would at the start of the window.
    const afterTimer = Math.min(most, this.lastTimerAt + least - start.real);
    return Math.max(isRealWorkPending(clock) ? most : least, afterTimer, this.jobs.lastSeenAt + least - start.real);
  }

  /**
   * Fake milliseconds until the next checkpoint: a moment at which the wait must make an attempt, whatever its pace,
   * because its verdict depends on it. With `{ notBefore: 300, timeout: 1000, stableFor: 100 }`, a pass that has begun by
   * 199 ms is early, and one that has not begun by 900 ms is late.
   */
  #untilCheckpoint(): number {
    const { budget, stable, settings } = this.wait;
    if (budget.kind !== 'timeout') return Infinity;
    const stillToHold = stable ? 0 : Math.floor(settings.stableFor);
    const soonestPass = this.#fakeSpent(budget) + stillToHold;
    const marks = [Math.ceil(settings.notBefore) - 1, stillToHold > 0 ? Math.floor(budget.length) : Infinity];
    return (marks.find((mark) => mark >= soonestPass) ?? Infinity) - soonestPass;
  }

  #findClockToMove(): SinonClock | undefined {
    return this.wait.settings.fakeTimers === 'hold' ? undefined : findSinonClock();
  }

  /** Joins the driver of the clock that is installed now, if that has changed. */
  #followClock(): void {
    const sinon = this.#findClockToMove();
    if (sinon === this.#driver?.clock.sinon) return;
    this.leave();
    if (!sinon) return;
    this.#realOrigin = time.clock.now() - this.#offset;
    this.#driver = Driver.of(sinon);
    this.#offset -= this.#driver.clock.elapsed();
    this.#driver.join(this, this.wait.outer !== undefined);
  }
}
