import { time } from '../platform/clock.js';
import type { ExtraClock } from './companion.js';

/** A stretch of time that a wait spends: its `timeout`, or a window, which is a `duration`, `stableFor` or `delay`. */
export class Budget {
  readonly #startOnExtraClock: number;

  constructor(
    readonly kind: 'timeout' | 'window',
    readonly length: number,
    readonly start: number,
    /** An extra clock may join the wait after the budget has opened. */
    private readonly wait: { readonly extraClock: ExtraClock | undefined },
  ) {
    this.#startOnExtraClock = wait.extraClock?.elapsed ?? 0;
  }

  get spentOnExtraClock(): number {
    return (this.wait.extraClock?.elapsed ?? 0) - this.#startOnExtraClock;
  }

  get realLeft(): number {
    return this.start + Math.min(this.length, this.wait.extraClock?.realTimeFor(this) ?? Infinity) - time.clock.now();
  }

  /** With an extra clock, a budget is over only when it is spent on both. */
  get isOver(): boolean {
    return this.realLeft <= 0 && (this.wait.extraClock?.hasSpent(this) ?? true);
  }
}
