import { WaitOnFakeClock, type WaitTimeline } from '../fake-time/wait-on-fake-clock.js';
import type { FakeTimersMode } from '../options/types.js';
import { Rendering } from '../page/rendering.js';
import { time } from '../platform/clock.js';
import { mayBeInAttemptOf } from '../scope/attempt-scope.js';
import type { TestScope } from '../scope/test-scope.js';
import { Budget } from './budget.js';
import type { Pause } from './schedule.js';
import { Sleeper, turn } from './sleeper.js';

/** The longest sleep on a fake clock, where real work and other waits change when a budget ends. */
const ON_FAKE_CLOCK = 5;
/** The longest sleep in a test, which may fake its timers or start its own timeout meanwhile. */
const IN_A_TEST = 100;
/** Wakes need no timer, so waits that keep waking each other would shut I/O out. After this many, it gets a turn. */
const WAKES_IN_A_ROW = 63;

/** One wait's budgets and pauses. It sleeps in real time only: the `Driver` moves a fake clock meanwhile. */
export class Timeline implements WaitTimeline {
  readonly fake: WaitOnFakeClock;
  readonly rendering: Rendering;
  budgets: Budget[] = [];
  readonly #sleeper = new Sleeper();
  #isWoken = false;
  #wakesInARow = 0;
  #stopped: { reason: unknown } | undefined;

  constructor(
    mode: FakeTimersMode,
    private readonly test: TestScope | undefined,
    isInner: boolean,
  ) {
    this.fake = new WaitOnFakeClock(mode, this, isInner);
    this.rendering = new Rendering(mode !== 'hold');
  }

  /** Its `delay` while that lasts, and then its `timeout` or `duration`. */
  get mainBudget(): Budget | undefined {
    return this.budgets[0];
  }

  /** Milliseconds until the wait must end for its report to beat the test's own timeout. */
  get untilCut(): number {
    return (this.test?.cutOff() ?? Infinity) - time.clock.now();
  }

  open(kind: 'timeout' | 'window', length: number, start = time.clock.now()): Budget {
    const budget = new Budget(kind, length, start, this.fake, this.untilCut);
    this.budgets.push(budget);
    return budget;
  }

  close(budget: Budget | undefined): void {
    if (budget) this.budgets = this.budgets.filter((other) => other !== budget);
  }

  /** Ends the current pause, or the next one if an attempt is running. */
  readonly wake = (): void => {
    this.#isWoken = true;
    this.#sleeper.wake();
  };

  /** Makes a change of the page call for a look, whatever the interval. */
  watchPage(): void {
    this.rendering.watch(() => {
      const { driver, looks } = this.fake;
      if (mayBeInAttemptOf(this)) return;
      if (!driver) return this.wake();
      // The driver asks for the look, once the page has finished rendering.
      looks.interval = 0;
      looks.hasUnseenChange = true;
      driver.wake();
    });
  }

  /** Makes the current sleep, and every later one, reject with `reason`. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    this.#sleeper.wake();
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }

  beginAttempt(hasInnerWait: () => boolean): void {
    const { fake } = this;
    this.#isWoken = false;
    this.rendering.beginAttempt();
    fake.follow();
    if (fake.driver) fake.looks.begin(fake.driver, fake.elapsed, this.mainBudget?.length ?? 0, hasInnerWait);
  }

  endAttempt(): void {
    this.rendering.endAttempt();
    this.fake.looks.end();
    this.#sleeper.wake();
  }

  /** Waits for an attempt, but only until `overtime()` milliseconds after `budget` is over. */
  async awaitAttempt(hasEnded: () => boolean, budget: Budget, overtime: () => number): Promise<void> {
    let giveUpAt = Infinity;
    this.#wakeDriver();
    do {
      // Counted from when we notice, as a stalled event loop is not the attempt's fault.
      if (giveUpAt === Infinity && budget.isOver) giveUpAt = time.clock.now() + overtime();
      await this.#sleep(giveUpAt - time.clock.now());
    } while (!hasEnded() && time.clock.now() < giveUpAt && this.untilCut > 0);
  }

  /** Lets the `delay` option pass. */
  async delay(ms: number): Promise<void> {
    const window = this.open('window', ms);
    this.#wakeDriver();
    while (!window.isOver && this.untilCut > 0) await this.#sleep(Infinity);
    this.close(window);
  }

  /** Waits until it is time for the next attempt. */
  async pause({ real, fake }: Pause): Promise<void> {
    const until = time.clock.now() + real;
    this.fake.looks.interval = fake;
    this.#wakeDriver();
    let isDue = this.#isWoken;
    for (let ms = real; !isDue; ms = Math.max(1, until - time.clock.now())) {
      await this.#sleep(ms);
      // A real timer may fire a fraction of a millisecond early.
      isDue = this.#isWoken || this.#isAtLimit() || (until - time.clock.now() < 1 && this.#mayPoll());
    }
    this.#wakesInARow = this.#isWoken ? this.#wakesInARow + 1 : 0;
    if (this.#wakesInARow % (WAKES_IN_A_ROW + 1) === WAKES_IN_A_ROW) await turn();
  }

  #mayPoll(): boolean {
    const { driver, looks } = this.fake;
    return !driver || looks.mayPoll(driver);
  }

  #isAtLimit(): boolean {
    return this.untilCut <= 0 || this.budgets.some(({ isOver }) => isOver);
  }

  #wakeDriver(): void {
    this.fake.follow();
    this.fake.driver?.wake();
  }

  /** Sleeps for at most `ms`, and no longer than until something may have to end. */
  async #sleep(ms: number): Promise<void> {
    this.throwIfStopped();
    this.rendering.allow();
    const longest = this.fake.driver ? ON_FAKE_CLOCK : this.test ? IN_A_TEST : Infinity;
    // A limit that has passed counts as a millisecond, so that what is left to do cannot spin.
    const untilLimit = Math.max(1, Math.min(this.untilCut, ...this.budgets.map(({ realLeft }) => realLeft)));
    await this.#sleeper.sleep(Math.min(ms, longest, untilLimit));
    this.throwIfStopped();
    const { driver } = this.fake;
    this.fake.follow();
    // With its real time up, the wait wants the rest of its fake time spent.
    if (this.fake.driver !== driver || this.budgets.some(({ realLeft }) => realLeft <= 0)) this.fake.driver?.wake();
  }
}
