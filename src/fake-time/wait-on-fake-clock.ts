import type { Pause } from '../engine/schedule.js';
import type { Budget, ClockFacts, ExtraClock } from '../platform/budget.js';
import { time } from '../platform/clock.js';
import { QUIET_PERIOD, ROOM } from '../platform/durations.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import { runner } from '../scope/runner.js';
import type { Companion, Host, Join } from '../time/companion.js';
import { Driver, type Waiter } from './driver.js';
import { findSinonClock, type SinonClock } from './fake-clock.js';
import type { Demand } from './next-step.js';
import { Pacing } from './pacing.js';
import { AwaitedJobs, isRealWorkPending } from './real-work.js';
import { runTimers } from './rendering.js';

function fakeLeft({ length, spentOnExtraClock }: Budget): number {
  return Math.max(0, Math.floor(length - spentOnExtraClock));
}

/**
 * Fake milliseconds until the next checkpoint: a moment at which the wait must make an attempt, whatever its pace,
 * because its verdict depends on it. With `{ notBefore: 300, timeout: 1000, stableFor: 100 }`, a pass that has begun by
 * 199 ms is early, and one that has not begun by 900 ms is late.
 */
function untilCheckpoint({ budgets: [budget, stable], settings: { notBefore, stableFor } }: Host): number {
  if (budget?.kind !== 'timeout') return Infinity;
  const stillToHold = stable ? 0 : Math.floor(stableFor);
  const soonestPass = budget.spentOnExtraClock + stillToHold;
  const marks = [Math.ceil(notBefore) - 1, stillToHold > 0 ? Math.floor(budget.length) : Infinity];
  return (marks.find((mark) => mark >= soonestPass) ?? Infinity) - soonestPass;
}

/** One wait's side of the fake clock, which may be replaced or removed while it waits. */
class WaitOnFakeClock implements Companion, ExtraClock, Waiter {
  readonly clock = this;
  isInTheWay = false;
  readonly #pacing = new Pacing();
  readonly #overtaken = new Set<string>();
  readonly #jobs = new AwaitedJobs();
  #driver: Driver | undefined;
  #hasRunTimer = false;
  #leftSettled = false;
  #beganInSecondHalf = false;
  /** elapsed = offset + the fake clock's reading (0 if there is none). */
  #offset = 0;
  /** For `'realtime'`: the real time from which `elapsed` is meant to count. */
  #realOrigin = 0;

  constructor(readonly wait: Host) {}

  // What the wait tells its companion.

  onAttemptStart(attempt: AttemptScope): void {
    this.#followClock();
    const [budget] = this.wait.budgets;
    if (!this.#driver || !budget) return;
    const spent = Math.max(budget.spentOnExtraClock, time.clock.now() - budget.start.real);
    this.#beganInSecondHalf = spent >= budget.length / 2;
    this.#pacing.begin(this.#driver, attempt, this.elapsed, budget.length);
  }

  onAttemptEnd(wasSynchronous: boolean): void {
    this.#pacing.end(wasSynchronous);
  }

  onSleep(pause: Pause | undefined): void {
    if (pause) this.#pacing.spaceAttempts(pause.interval);
    this.#followClock();
    this.#driver?.wake();
  }

  onWake(): void {
    const before = this.#driver;
    this.#followClock();
    // With its real time up, the wait needs the driver to spend the rest of its fake time.
    if (this.#driver !== before || this.wait.budgets.some(({ realLeft }) => realLeft <= 0)) this.#driver?.wake();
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
    if (!this.hasTimeouts || !runner.findPage?.()) return undefined;
    const sinon = this.#findClockToMove();
    return runTimers(() => sinon === findSinonClock() && sinon?.tick(0), this.#leftSettled || !this.wait.hasSlept);
  }

  // What the wait asks of its extra clock.

  get elapsed(): number {
    return this.#offset + (this.#driver?.clock.elapsed() ?? 0);
  }

  get hasTimeouts(): boolean {
    return findSinonClock()?.methods.includes('setTimeout') === true;
  }

  get replacesRealTime(): boolean {
    const isJumping = this.wait.settings.fakeTimers === 'jump';
    return isJumping && this.#driver?.clock.sinon.methods.includes('setTimeout') === true;
  }

  get isDriven(): boolean {
    return this.#driver !== undefined;
  }

  get mayPoll(): boolean {
    return !this.#driver || this.#pacing.mayPoll(this.#driver);
  }

  get isAwaited(): boolean {
    return this.#pacing.awaitsTimer;
  }

  get holdsUpAttempt(): boolean {
    const hasTimer = (this.#driver?.clock.untilNextTimer() ?? Infinity) < Infinity;
    // In a window of 1000 ms, a probe that takes 400 or even 999 ms begins its last attempt after 500. One that began
    // sooner and has not ended is hanging.
    return this.#beganInSecondHalf && (this.#pacing.awaitsTimer || (hasTimer && !this.#pacing.hasOutlastedTimer));
  }

  /**
   * Where fake time replaces real time, a window ends early unless real work is pending. So does a timeout that the
   * fake clock has passed, or that stops it from moving on for another wait. A window or a negative wait lasts
   * beyond its length for a job that is running.
   */
  realTimeFor(budget: Budget): number {
    const { kind, length, start } = budget;
    const clock = this.#driver?.clock;
    if (!clock || !this.replacesRealTime) return length;
    const spent = time.clock.now() - start.real;
    const least = Math.min(length, QUIET_PERIOD);
    // Asking what is in flight is costly, and so far it cannot change the answer.
    if (spent < least) return least;

    const longestWatch = Math.max(QUIET_PERIOD, ROOM.longestWatch(this.wait.untilRunnerLimit + spent));
    const most = kind === 'window' ? Math.min(length, longestWatch) : length;
    const mayEndEarly = kind === 'window' || budget.spentOnExtraClock > length || this.isInTheWay;
    const usual = mayEndEarly && !isRealWorkPending(clock) ? least : most;
    if (budget.isLimit) return usual;

    // A chain of jobs may never end, and a job that appears during an attempt may be the probe's own.
    const lastJobAt = this.#jobs.lastSeenAt(spent < longestWatch && !this.#pacing.isRunning);
    // What a job leads to, such as a file that it writes, gets as long as it would at the start of the window.
    return Math.max(usual, lastJobAt + least - start.real);
  }

  /** A budget is never over while a timer is due within it, however slow the machine is. */
  hasSpent(budget: Budget): boolean {
    return !this.#driver || (fakeLeft(budget) === 0 && this.#driver.clock.untilNextTimer() > 0);
  }

  requestAttempt(): void {
    this.#pacing.spaceAttempts(0);
    this.#pacing.noteChange();
    this.#driver?.wake();
  }

  facts(): ClockFacts {
    const untilTimer = this.#driver?.clock.untilNotableTimer() ?? Infinity;
    return {
      isInstalled: findSinonClock() !== undefined,
      moved: this.elapsed,
      nextTimerAt: (this.wait.budgets[0]?.spentOnExtraClock ?? 0) + untilTimer,
      overtaken: [...this.#overtaken],
      hasRunTimer: this.#hasRunTimer,
      heldOpenBy: this.#jobs.running[0]?.kind,
    };
  }

  // What the driver asks of a wait, and tells it.

  demand(): Demand {
    const { elapsed } = this;
    const { budgets, untilRunnerLimit, settings } = this.wait;
    const isRealtime = settings.fakeTimers === 'realtime';
    const checkpoint = untilCheckpoint(this.wait);
    const holdsClock = !isRealtime && this.#pacing.holdsClock(checkpoint === 0);
    // An attempt that needs the clock may take it past the end of `stableFor`, or it could never finish.
    const needsClock = this.#pacing.isRunning && !holdsClock;
    const binding = budgets.filter((budget, index) => index === 0 || !needsClock || budget.realLeft > 0);
    const ending = budgets.filter(
      ({ realLeft, length }) => length < Infinity && (realLeft <= 0 || untilRunnerLimit <= ROOM.extraClock),
    );
    return {
      budgetLeft: Math.min(...binding.map(fakeLeft)),
      toSpend: Math.max(0, ...ending.map(fakeLeft)),
      behindRealTime: isRealtime ? Math.max(0, Math.floor(time.clock.now() - this.#realOrigin - elapsed)) : Infinity,
      untilAttempt: this.#pacing.untilNext(elapsed, checkpoint === 0),
      untilCheckpoint: checkpoint > 0 ? checkpoint : Infinity,
      holdsClock,
      timeLimit: budgets[0]?.length ?? Infinity,
    };
  }

  noteChange(): void {
    this.#pacing.noteChange();
  }

  noteTimer(overtaken: string[]): void {
    this.#hasRunTimer = true;
    this.#pacing.noteTimer();
    if (this.wait.settings.fakeTimers === 'jump') for (const kind of overtaken) this.#overtaken.add(kind);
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
    this.#driver.join(this, this.wait.isInner);
  }
}

/** Fake time joins a wait as soon as timers are faked, which may be in the middle of it. */
export const joinFakeTime: Join = (wait) => findSinonClock() && new WaitOnFakeClock(wait);
