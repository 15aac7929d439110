import type { FakeTimersMode } from '../options/types.js';
import { time } from '../platform/clock.js';
import type { Budget, FakeTime } from '../time/budget.js';
import { Driver, type Waiter } from './driver.js';
import { findSinonClock } from './fake-clock.js';
import { Looks } from './looks.js';
import type { Demand } from './next-step.js';
import { isRealWorkPending } from './real-work.js';

/** What the fake side of a wait needs of the whole. */
export interface WaitTimeline {
  /** The open budgets: the main one, and then that of `stableFor`. */
  readonly budgets: readonly Budget[];
  readonly mainBudget: Budget | undefined;
  readonly untilCut: number;
  wake(): void;
  stop(reason: unknown): void;
}

/** What the fake clock did in a wait, for its report. */
export interface FakeFacts {
  mode: FakeTimersMode;
  isInstalled: boolean;
  moved: number;
  /** When the next timer is due, from the start of the wait's budget. */
  nextTimerAt: number;
  /** The kinds of real work that were open when the clock jumped. */
  overtaken: string[];
}

/** How long before the test's own timeout a wait spends its fake time although its real time is not up. */
const BEFORE_CUT = 250;

/** One wait on the fake clock, which may be installed, replaced or removed while it waits. */
export class WaitOnFakeClock implements FakeTime, Waiter {
  isInTheWay = false;
  readonly overtaken = new Set<string>();
  readonly looks = new Looks();
  driver: Driver | undefined;
  /** What `elapsed` is less the clock's own reading, or all of it while there is no clock. */
  #offset = 0;
  /** The real time at which `elapsed` would have been 0, had it always kept to real time. */
  #realOrigin = 0;

  constructor(
    readonly mode: FakeTimersMode,
    private readonly timeline: WaitTimeline,
    private readonly isInner: boolean,
  ) {}

  get elapsed(): number {
    return this.#offset + (this.driver?.clock.elapsed() ?? 0);
  }

  get isDriven(): boolean {
    return this.driver !== undefined;
  }

  get replacesRealTime(): boolean {
    return this.mode === 'jump' && this.driver?.clock.sinon.methods.includes('setTimeout') === true;
  }

  get hasTimer(): boolean {
    return (this.driver?.clock.untilNextTimer() ?? Infinity) < Infinity;
  }

  get hasTimerDueNow(): boolean {
    return this.driver?.clock.untilNextTimer() === 0;
  }

  get isRealWorkPending(): boolean {
    return this.driver !== undefined && isRealWorkPending(this.driver.clock);
  }

  /** Joins the driver of the clock that is installed now, if that has changed. */
  follow(): void {
    const sinon = this.mode === 'hold' ? undefined : findSinonClock();
    if (sinon === this.driver?.clock.sinon) return;
    this.leave();
    if (!sinon) return;
    this.#realOrigin = time.clock.now() - this.#offset;
    this.driver = Driver.of(sinon);
    this.#offset -= this.driver.clock.elapsed();
    this.driver.join(this, this.isInner);
  }

  leave(): void {
    if (!this.driver) return;
    this.looks.end();
    this.#offset = this.elapsed;
    this.driver.leave(this);
    this.driver = undefined;
  }

  demand(): Demand {
    const { looks, elapsed } = this;
    const { budgets, mainBudget, untilCut } = this.timeline;
    const isPaced = this.mode === 'realtime';
    const holdsClock = !isPaced && looks.holdsClock;
    // An attempt that needs the clock may take it past the end of `stableFor`, or it could never finish.
    const needsClock = looks.isRunning && !holdsClock;
    const binding = budgets.filter((budget) => budget === mainBudget || !needsClock || budget.realLeft > 0);
    const spending = budgets.filter(
      ({ realLeft, length }) => length < Infinity && (realLeft <= 0 || untilCut <= BEFORE_CUT),
    );
    return {
      reach: Math.min(...binding.map(({ fakeLeft }) => fakeLeft)),
      wanted: Math.max(0, ...spending.map(({ fakeLeft }) => fakeLeft)),
      pace: isPaced ? Math.max(0, Math.floor(time.clock.now() - this.#realOrigin - elapsed)) : Infinity,
      untilLook: looks.untilNext(elapsed),
      holdsClock,
      length: mainBudget?.length ?? Infinity,
    };
  }

  onChange(): void {
    this.looks.hasUnseenChange = true;
  }

  look(): void {
    this.timeline.wake();
  }

  fail(error: unknown): void {
    this.timeline.stop(error);
  }

  facts(): FakeFacts {
    return {
      mode: this.mode,
      isInstalled: findSinonClock() !== undefined,
      moved: this.elapsed,
      nextTimerAt: (this.timeline.mainBudget?.fakeSpent ?? 0) + (this.driver?.clock.untilNotableTimer() ?? Infinity),
      overtaken: this.mode === 'jump' ? [...this.overtaken] : [],
    };
  }
}
