import { findSinonClock } from '../fake-time/fake-clock.js';
import { WaitOnFakeClock } from '../fake-time/wait-on-fake-clock.js';
import { KINDS } from '../options/kinds.js';
import type { Settings } from '../options/settings.js';
import { WaitOnPage } from '../page/wait-on-page.js';
import { type Budget, realTimeLeft } from '../platform/budget.js';
import { currentInstant, type Instant, testClockSpeed, time, turn } from '../platform/clock.js';
import { RECHECK, ROOM } from '../platform/durations.js';
import { Sleeper, turnWithTimers } from '../platform/sleeper.js';
import type { AttemptScope, OuterWait, Room } from '../scope/attempt-scope.js';
import type { TimedScope } from '../scope/timed-scope.js';
import { AddedWatch } from './added-watch.js';
import type { Pause } from './schedule.js';

/** A wake needs no timer, so waits that keep waking each other would shut out I/O. It gets a turn after this many. */
const WAKES_IN_A_ROW = 63;

/** The time between one wait's attempts: its pauses, its budgets, and the fake clock and the page that go on meanwhile. */
export class Timeline implements OuterWait {
  /** Its `delay`, then its `timeout` or `duration`, and then those of its added watch. */
  budget: Budget;
  /** The window of `stableFor`, while attempts keep passing. */
  stable: Budget | undefined;
  /** Each of these joins when it is first needed: timers can be faked in the middle of a wait. */
  fakeClock: WaitOnFakeClock | undefined;
  page: WaitOnPage | undefined;
  addedWatch: AddedWatch | undefined;
  hasSlept = false;
  readonly #sleeper = new Sleeper();
  #isWoken = false;
  #wakesInARow = 0;
  #stopped: { reason: unknown } | undefined;

  constructor(
    readonly settings: Settings,
    readonly scope: TimedScope | undefined,
    readonly outer: OuterWait | undefined,
    calledAt: Instant,
  ) {
    this.budget = settings.delay > 0 ? this.open('window', settings.delay, calledAt) : this.#openTimeLimit();
  }

  get budgets(): Budget[] {
    return this.stable ? [this.budget, this.stable] : [this.budget];
  }

  /** Milliseconds until the wait must end, for its report to come before the runner's own timeout. */
  get untilRunnerLimit(): number {
    const limit = this.scope?.limit;
    return limit ? limit.endsAt - ROOM.report(limit.timeout) - time.clock.now() : Infinity;
  }

  /** What an added watch may take. It leaves a quarter of the time for what comes after it. */
  get room(): Room {
    if (this.outer) return this.outer.roomInside;
    const limit = this.scope?.limit;
    return { real: limit ? limit.endsAt - limit.timeout / 4 - time.clock.now() : Infinity, fake: Infinity };
  }

  get roomInside(): Room {
    const { budget, room } = this;
    const real = realTimeLeft(budget, budget.length * 0.75);
    return { real: Math.min(room.real, real), fake: Math.min(room.fake, this.fakeClock?.fakeLeft(budget) ?? Infinity) };
  }

  open(kind: Budget['kind'], length: number, start = currentInstant()): Budget {
    const isLimit = kind === 'timeout' && !KINDS[this.settings.kind].watches;
    return { kind, length, start, fakeStart: this.fakeClock?.elapsed ?? 0, isLimit, isOver: false };
  }

  /** Ends the current pause, or the next one if an attempt is running. */
  wake(): void {
    this.#isWoken = true;
    this.#sleeper.wake();
  }

  /** Makes the current sleep, and every later one, reject with `reason`. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    this.#sleeper.wake();
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }

  beginAttempt(attempt: AttemptScope): void {
    this.#isWoken = false;
    this.#join();
    this.page?.beginAttempt(attempt);
    this.fakeClock?.beginAttempt(attempt);
    this.addedWatch?.noteTimers();
  }

  endAttempt(wasSynchronous: boolean): void {
    this.page?.endAttempt();
    this.fakeClock?.endAttempt(wasSynchronous);
    this.#sleeper.wake();
  }

  /** Lets the `delay` option pass. It counts from the wait's call, and sleeps at least once, as a timer would. */
  async delay(): Promise<void> {
    this.#startSleeping();
    let isNear = false;
    do {
      await this.#sleep(isNear ? 0 : Infinity);
      this.#checkBudgets();
      // A real timer may fire a fraction of a millisecond early. Setting another would let later timers overtake us.
      const left = this.#realLeft(this.budget);
      isNear = left > 0 && left < 1 / testClockSpeed();
    } while (!this.budget.isOver && this.untilRunnerLimit > 0);
    this.budget = this.#openTimeLimit();
  }

  /** Waits for an attempt, but only until `extraTime()` milliseconds after the budget is spent. */
  async awaitAttempt(hasEnded: () => boolean, extraTime: () => number): Promise<void> {
    let giveUpAt = Infinity;
    this.#startSleeping();
    do {
      // The extra time starts when we notice, because a stalled event loop is not the attempt's fault.
      if (giveUpAt === Infinity && this.#moveOnIfSpent(false)) giveUpAt = time.clock.now() + extraTime();
      await this.#sleep(giveUpAt - time.clock.now());
    } while (!hasEnded() && time.clock.now() < giveUpAt && this.untilRunnerLimit > 0);
  }

  /** Waits until it is time for the next attempt. */
  async pause({ length, interval }: Pause): Promise<void> {
    const tick = 1 / testClockSpeed();
    const until = time.clock.now() + length * tick;
    this.#startSleeping(interval);
    let isDue = this.#isWoken;
    if (isDue) this.#checkBudgets();
    for (let ms = length * tick; !isDue; ms = Math.max(tick, until - time.clock.now())) {
      await this.#sleep(ms);
      this.#checkBudgets();
      // A real timer may fire a fraction of a millisecond early.
      const hasPaused = until - time.clock.now() < tick && (this.fakeClock?.mayPoll ?? true);
      isDue = this.#isWoken || hasPaused || this.untilRunnerLimit <= 0 || this.budgets.some(({ isOver }) => isOver);
    }
    this.#wakesInARow = this.#isWoken ? this.#wakesInARow + 1 : 0;
    if (this.#wakesInARow % (WAKES_IN_A_ROW + 1) === WAKES_IN_A_ROW) await turn();
    if (this.#mayHaveOverdueTimers) await turnWithTimers();
    if (this.budget.isOver) this.#checkBudgets();
  }

  /** A stalled event loop can carry us past the deadline, or the end of `stableFor`, with timers due but not yet run. */
  get #mayHaveOverdueTimers(): boolean {
    const { budget, stable, fakeClock } = this;
    return budget.isOver || (stable?.isOver === true && this.#realLeft(stable) < 0 && !fakeClock?.replacesRealTime);
  }

  /** The wait has its verdict. */
  leave(): void {
    this.page?.leave();
    this.fakeClock?.leave();
  }

  /** Resolves when the page is ready for the test's next line. Where timers are faked, their clock sees to that. */
  handBack(): Promise<unknown> | undefined {
    return (this.fakeClock?.handBack() ?? this.page?.handBack())?.finally(() => this.page?.release());
  }

  #openTimeLimit(): Budget {
    const { kind, timeLimit, longestAddedWatch } = this.settings;
    if (longestAddedWatch > 0) this.addedWatch = new AddedWatch(longestAddedWatch, this);
    const budget = this.open(KINDS[kind].lasts === 'duration' ? 'window' : 'timeout', timeLimit);
    budget.isOver = timeLimit === 0 && !this.addedWatch;
    return budget;
  }

  #realLeft(budget: Budget): number {
    return this.fakeClock?.realLeft(budget) ?? realTimeLeft(budget, budget.length);
  }

  #isSpent(budget: Budget): boolean {
    if (this.addedWatch && time.clock.now() >= this.addedWatch.endsAt) return true;
    return this.#realLeft(budget) <= 0 && (this.fakeClock?.hasSpent(budget) ?? true);
  }

  /** Lets an added watch replace the budget. Says whether the wait is left with a budget that is spent. */
  #moveOnIfSpent(isBetweenAttempts: boolean): boolean {
    const { budget } = this;
    const isSpent = this.#isSpent(budget);
    if (!budget.isOver) this.budget = this.addedWatch?.nextBudget(isSpent, isBetweenAttempts) ?? budget;
    if (this.budget !== budget) this.fakeClock?.startSleeping();
    return isSpent && this.budget === budget;
  }

  #checkBudgets(): void {
    this.fakeClock?.readRealWork();
    const isSpent = this.#moveOnIfSpent(true);
    const { budget, stable } = this;
    if (stable) stable.isOver ||= this.#isSpent(stable);
    // Take `stableFor: 100` that begins at 200 fake ms of `timeout: 300`. It fits, so it may take its real time in full.
    const fits = stable && stable.fakeStart + stable.length <= budget.fakeStart + budget.length;
    const awaitsStable = fits && !stable.isOver && this.fakeClock?.isMoving;
    budget.isOver ||= isSpent && !awaitsStable;
  }

  #join(): void {
    this.page ??= WaitOnPage.join(this.hasSlept);
    this.fakeClock ??= findSinonClock() && new WaitOnFakeClock(this);
  }

  #startSleeping(interval?: number): void {
    this.hasSlept = true;
    this.#join();
    // Attempts that the page asks for would use up `maxAttempts`.
    if (this.settings.interval !== Infinity && this.settings.maxAttempts === Infinity) {
      this.page?.watch(() => (this.fakeClock?.isMoving ? this.fakeClock.requestAttempt() : this.wake()));
    }
    this.fakeClock?.startSleeping(interval);
  }

  /** Sleeps for at most `ms`, and no longer than until the wait may have to end. */
  async #sleep(ms: number): Promise<void> {
    this.throwIfStopped();
    const recheck = this.fakeClock?.isMoving || this.addedWatch ? RECHECK.usual : this.scope ? RECHECK.test : Infinity;
    // A limit that has passed counts as a millisecond, so that the loop around this cannot spin.
    const untilLimit = Math.min(this.untilRunnerLimit, ...this.budgets.map((budget) => this.#realLeft(budget)));
    await this.#sleeper.sleep(Math.min(ms, recheck, Math.max(1 / testClockSpeed(), untilLimit)));
    this.throwIfStopped();
    this.#join();
    this.fakeClock?.wakeUp();
  }
}
