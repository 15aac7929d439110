import { time } from '../platform/clock.js';

/** What an extra clock did in a wait, for its report. */
export interface ClockFacts {
  isInstalled: boolean;
  moved: number;
  /** When its next timer is due, from the start of the wait's budget. */
  nextTimerAt: number;
  /** The kinds of real work that were open when it jumped. */
  overtaken: string[];
}

/** A clock that a wait's budgets are spent on, beside the real one. */
export interface ExtraClock {
  /** The milliseconds that have passed on it during the wait. */
  readonly elapsed: number;
  /** Whether the `setTimeout` of the code under test runs on it. */
  readonly hasTimeouts: boolean;
  /** Whether it jumps from one such timeout to the next, so that waiting on it takes no real time. */
  readonly replacesRealTime: boolean;
  /** Whether the wait is moving it. */
  readonly isDriven: boolean;
  /** Whether the real schedule may start an attempt now. If not, this clock says when. */
  readonly mayPoll: boolean;
  /** Whether the running attempt has set a timer on it. */
  readonly isAwaited: boolean;
  /** Whether the running attempt is held up only because this clock stops at the end of the budget. */
  readonly holdsUpAttempt: boolean;
  /** The real milliseconds after which `budget` may end early. */
  realTimeFor(budget: Budget): number;
  hasSpent(budget: Budget): boolean;
  /** Asks for an attempt as soon as this clock allows one. */
  requestAttempt(): void;
  facts(): ClockFacts;
}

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
