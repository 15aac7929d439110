import type { FakeTimersMode } from '../options/types.js';
import { time } from '../support/clock.js';
import { findFakeClock } from './fake-clock.js';
import { FakeDriver, type Rider, type Step } from './fake-driver.js';

/** What a wait's timeline tells its fake time. */
export interface FakeBudget {
  /** Fake milliseconds that the wait has left. */
  left(): number;
  /** The wait's `timeout` or `duration`. */
  length(): number;
  /** True while the wait is in a window, which ends soon in real time. */
  isInWindow(): boolean;
  /** Called when a fake timer is about to run. */
  onTimer(): void;
}

/** One wait's share of the fake clock, which may come and go while it waits. */
export class FakeTime implements Rider {
  /** Fake milliseconds that waits have moved the clock since this one began. */
  moved = 0;
  #driver: FakeDriver | undefined;
  #realOrigin = 0;
  #isCatchingUp = false;

  constructor(
    readonly mode: FakeTimersMode,
    private readonly budget: FakeBudget,
    private readonly outer: FakeTime | undefined,
  ) {}

  /** True when there is a fake clock and this wait moves it. */
  get isOn(): boolean {
    return this.#driver !== undefined;
  }

  /** True when fake time stands in for real time, so that a window need not be sat out. */
  get replacesRealTime(): boolean {
    return this.mode === 'jump' && this.#driver?.clock.methods.includes('setTimeout') === true;
  }

  countTimers(): number {
    return this.#driver?.clock.countTimers() ?? 0;
  }

  /** Keeps the clock still for an attempt. */
  pause(): void {
    this.#follow();
    this.#driver?.pauseFor(this);
  }

  /** Takes one step. With `spend`, time passes even when no timer is due. */
  step(spend: boolean): Step {
    this.#follow();
    this.#isCatchingUp = spend;
    return this.#driver?.step(this, spend || this.mode === 'realtime') ?? 'idle';
  }

  leave(): void {
    this.#driver?.leave(this);
    this.#driver = undefined;
  }

  reach(): number {
    const isPaced = this.mode === 'realtime' && !this.#isCatchingUp;
    const pace = isPaced ? time.clock.now() - this.#realOrigin - this.moved : Infinity;
    const outer = this.outer?.isOn ? this.outer.reach() : Infinity;
    return Math.max(0, Math.floor(Math.min(this.budget.left(), pace, outer)));
  }

  length(): number {
    return this.budget.length();
  }

  // Only a wait that ends sooner may hold the clock, or two waits could sit each other out.
  holdsBack(other: Rider): boolean {
    return this.mode === 'realtime' || this.budget.isInWindow() || this.length() < other.length();
  }

  onMove(ms: number, ranCode: boolean): void {
    this.moved += ms;
    if (ranCode) this.budget.onTimer();
  }

  #follow(): void {
    const clock = this.mode === 'hold' ? undefined : findFakeClock();
    if (clock === this.#driver?.clock) return;
    this.leave();
    if (!clock) return;
    this.#driver = FakeDriver.of(clock);
    this.#driver.join(this);
    this.#realOrigin = time.clock.now() - this.moved;
  }
}
