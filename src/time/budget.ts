import { time } from '../platform/clock.js';
import type { SecondClock } from './companion.js';

/** A stretch of time that a wait spends: its `timeout`, or a window, which is a `duration`, `stableFor` or `delay`. */
export class Budget {
  readonly #startOnSecondClock: number;

  constructor(
    readonly kind: 'timeout' | 'window',
    readonly length: number,
    readonly start: number,
    /** A second clock may join the wait after the budget has opened. */
    private readonly wait: { readonly secondClock: SecondClock | undefined },
  ) {
    this.#startOnSecondClock = wait.secondClock?.elapsed ?? 0;
  }

  get spentOnSecondClock(): number {
    return (this.wait.secondClock?.elapsed ?? 0) - this.#startOnSecondClock;
  }

  get realLeft(): number {
    return this.start + Math.min(this.length, this.wait.secondClock?.realTimeFor(this) ?? Infinity) - time.clock.now();
  }

  /** With a second clock, a budget is over only when it is spent on both. */
  get isOver(): boolean {
    return this.realLeft <= 0 && (this.wait.secondClock?.hasSpent(this) ?? true);
  }
}
