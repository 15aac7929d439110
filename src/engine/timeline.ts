import { KINDS } from '../options/kinds.js';
import type { Settings } from '../options/settings.js';
import { Budget, type ExtraClock } from '../platform/budget.js';
import { currentInstant, type Instant, testClockSpeed, time, turn } from '../platform/clock.js';
import { RECHECK, ROOM } from '../platform/durations.js';
import { Sleeper } from '../platform/sleeper.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import type { TimedScope } from '../scope/timed-scope.js';
import { type Companion, type Host, type Join, joins } from '../time/companion.js';
import type { Pause } from './schedule.js';

/** A wake needs no timer, so waits that keep waking each other would shut out I/O. It gets a turn after this many. */
const WAKES_IN_A_ROW = 63;

/** One wait's budgets and sleeps, on the real clock. */
export class Timeline implements Host {
  budgets: Budget[] = [];
  extraClock: ExtraClock | undefined;
  hasSlept = false;
  /** A plain wait has none. */
  readonly companions: Companion[] = [];
  readonly #joined: Join[] = [];
  readonly #sleeper = new Sleeper();
  #isWoken = false;
  #wakesInARow = 0;
  #stopped: { reason: unknown } | undefined;

  constructor(
    readonly settings: Settings,
    private readonly scope: TimedScope | undefined,
    readonly isInner: boolean,
  ) {}

  /** Milliseconds until the wait must end, for its report to come before the runner's own timeout. */
  get untilRunnerLimit(): number {
    const limit = this.scope?.limit;
    return limit ? limit.endsAt - ROOM.report(limit.timeout) - time.clock.now() : Infinity;
  }

  open(kind: 'timeout' | 'window', length: number, start = currentInstant()): Budget {
    const budget = new Budget(kind, length, start, this, kind === 'timeout' && !KINDS[this.settings.kind].watches);
    this.budgets.push(budget);
    return budget;
  }

  close(budget: Budget | undefined): void {
    if (budget) this.budgets = this.budgets.filter((other) => other !== budget);
  }

  /** Ends the current pause, or the next one if an attempt is running. */
  wake(): void {
    this.#isWoken = true;
    this.#sleeper.wake();
  }

  requestAttempt(): void {
    if (this.extraClock?.isDriven) this.extraClock.requestAttempt();
    else this.wake();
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
    for (const companion of this.#admitCompanions()) companion.onAttemptStart?.(attempt);
  }

  endAttempt(wasSynchronous: boolean): void {
    for (const companion of this.companions) companion.onAttemptEnd?.(wasSynchronous);
    this.#sleeper.wake();
  }

  /** Waits for an attempt, but only until `slack()` milliseconds after `budget` is spent. */
  async awaitAttempt(hasEnded: () => boolean, budget: Budget, slack: () => number): Promise<void> {
    let giveUpAt = Infinity;
    this.#startSleeping();
    do {
      // The slack starts when we notice that the budget is spent, because a stalled event loop is not the attempt's fault.
      if (giveUpAt === Infinity && budget.isSpent) giveUpAt = time.clock.now() + slack();
      await this.#sleep(giveUpAt - time.clock.now());
    } while (!hasEnded() && time.clock.now() < giveUpAt && this.untilRunnerLimit > 0);
  }

  /** Lets the `delay` option pass. It counts from the wait's call, and sleeps at least once, as a timer would. */
  async delay(ms: number, calledAt: Instant): Promise<void> {
    const window = this.open('window', ms, calledAt);
    this.#startSleeping();
    let isNear = false;
    do {
      await this.#sleep(isNear ? 0 : Infinity);
      // A real timer may fire a fraction of a millisecond early. Setting another would let later timers overtake us.
      const { realLeft } = window;
      isNear = realLeft > 0 && realLeft < 1 / testClockSpeed();
    } while (!window.isOver && this.untilRunnerLimit > 0);
    this.close(window);
  }

  /** Waits until it is time for the next attempt. */
  async pause(pause: Pause): Promise<void> {
    const tick = 1 / testClockSpeed();
    const until = time.clock.now() + pause.length * tick;
    this.#startSleeping(pause);
    let isDue = this.#isWoken;
    for (let ms = pause.length * tick; !isDue; ms = Math.max(tick, until - time.clock.now())) {
      await this.#sleep(ms);
      // A real timer may fire a fraction of a millisecond early.
      const hasPaused = until - time.clock.now() < tick && (this.extraClock?.mayPoll ?? true);
      isDue = this.#isWoken || hasPaused || this.untilRunnerLimit <= 0 || this.budgets.some(({ isOver }) => isOver);
    }
    this.#wakesInARow = this.#isWoken ? this.#wakesInARow + 1 : 0;
    if (this.#wakesInARow % (WAKES_IN_A_ROW + 1) === WAKES_IN_A_ROW) await turn();
  }

  #startSleeping(pause?: Pause): void {
    this.hasSlept = true;
    for (const companion of this.#admitCompanions()) companion.onSleep?.(pause);
  }

  /** Sleeps for at most `ms`, and no longer than until the wait may have to end. */
  async #sleep(ms: number): Promise<void> {
    this.throwIfStopped();
    const recheck = this.extraClock?.isDriven ? RECHECK.usual : this.scope ? RECHECK.test : Infinity;
    // A limit that has passed counts as a millisecond, so that the loop around this cannot spin.
    const untilLimit = Math.min(this.untilRunnerLimit, ...this.budgets.map(({ realLeft }) => realLeft));
    await this.#sleeper.sleep(Math.min(ms, recheck, Math.max(1 / testClockSpeed(), untilLimit)));
    this.throwIfStopped();
    for (const companion of this.#admitCompanions()) companion.onWake?.();
  }

  #admitCompanions(): Companion[] {
    for (const join of joins) {
      const companion = !this.#joined.includes(join) && join(this);
      if (!companion) continue;
      this.#joined.push(join);
      this.companions.push(companion);
      this.extraClock ??= companion.clock;
    }
    return this.companions;
  }
}
