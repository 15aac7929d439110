import { currentInstant, type Instant, testClockSpeed } from './clock.js';

/** What an extra clock did in a wait, for its report. */
export interface ClockFacts {
  isInstalled: boolean;
  moved: number;
  /** When its next timer is due, from the start of the wait's budget. */
  nextTimerAt: number;
  /** The kinds of real work that were open when it jumped. */
  overtaken: string[];
  hasRunTimer: boolean;
  /** The kind of real work that is keeping a window open. */
  heldOpenBy: string | undefined;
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
  /** The real milliseconds that `budget` lasts, as far as is known now. They may be fewer or more than its length. */
  realTimeFor(budget: Budget): number;
  hasSpent(budget: Budget): boolean;
  /** Asks for an attempt as soon as this clock allows one. */
  requestAttempt(): void;
  facts(): ClockFacts;
}

/** A stretch of time that a wait spends: its `timeout`, or a window, which is a `duration`, `stableFor` or `delay`. */
export class Budget {
  readonly #startOnExtraClock: number;
  #isOver = false;

  constructor(
    readonly kind: 'timeout' | 'window',
    readonly length: number,
    readonly start: Instant,
    /** An extra clock may join the wait after the budget has opened. */
    private readonly wait: { readonly extraClock: ExtraClock | undefined; readonly budgets: readonly Budget[] },
    /** It is the time that a wait has to pass in, and not a time to watch for. The slowdown does not shorten it. */
    readonly isLimit: boolean,
  ) {
    this.#startOnExtraClock = wait.extraClock?.elapsed ?? 0;
  }

  get spentOnExtraClock(): number {
    return (this.wait.extraClock?.elapsed ?? 0) - this.#startOnExtraClock;
  }

  get realLeft(): number {
    const length = this.wait.extraClock?.realTimeFor(this) ?? this.length;
    const { start } = this;
    const now = currentInstant();
    return this.isLimit ? start.real + length - now.real : (start.test + length - now.test) / testClockSpeed();
  }

  /** Its end has gone by, so timers that were due within it may not have run. Those of an extra clock all have. */
  get isOverdue(): boolean {
    return this.realLeft < 0 && !this.wait.extraClock?.replacesRealTime;
  }

  /** With an extra clock, it must be spent on both clocks. */
  get isSpent(): boolean {
    return this.realLeft <= 0 && (this.wait.extraClock?.hasSpent(this) ?? true);
  }

  /** Asked between attempts. Once it is over, new real work cannot open it again. */
  get isOver(): boolean {
    return (this.#isOver ||= this.isSpent && !this.#awaitsWindow());
  }

  /**
   * A window that fits into a timeout on the extra clock may take its real time in full. Take `stableFor: 100` that
   * begins at 200 fake ms of `timeout: 300`: on a slow machine, the 300 real ms are over before that window is.
   */
  #awaitsWindow(): boolean {
    if (this.kind !== 'timeout' || !this.wait.extraClock?.isDriven) return false;
    const fits = (window: Budget): boolean =>
      window.#startOnExtraClock + window.length <= this.#startOnExtraClock + this.length;
    return this.wait.budgets.some((other) => other.kind === 'window' && fits(other) && !other.isOver);
  }
}
