import { time } from '../platform/clock.js';

/** What a budget needs to know of the fake clock. */
export interface FakeTime {
  /** Fake milliseconds since the wait began. */
  readonly elapsed: number;
  /** There is a fake clock, and the wait moves it. */
  readonly isDriven: boolean;
  /** The wait jumps, and `setTimeout` is faked: most of what takes time takes fake time. */
  readonly replacesRealTime: boolean;
  readonly hasTimerDueNow: boolean;
  readonly isRealWorkPending: boolean;
  /** The wait has spent its budget, and another one needs the clock to move on. */
  readonly isInTheWay: boolean;
}

/** The real time that is left for I/O when fake time replaces it. */
const LEAST_REAL_TIME = 100;
/** The share of its test's remaining time for which a window on the fake clock watches real work. */
const SHARE_OF_TEST = 2 / 3;
/** The same in milliseconds, where no limit is known, as in a hook. */
const WITHOUT_TEST = 2500;

/**
 * A `timeout`, or a window: a `duration`, `stableFor` or `delay`. It is kept on both clocks, and ends in this order:
 * `realLeft` runs out, the wait demands the rest of its fake time (`Demand.wanted`), the driver moves the clock
 * there, and it `isOver`.
 */
export class Budget {
  readonly #fakeStart: number;
  readonly #longestWatch: number;

  constructor(
    private readonly kind: 'timeout' | 'window',
    readonly length: number,
    private readonly start: number,
    private readonly fake: FakeTime,
    untilCut: number,
  ) {
    this.#fakeStart = fake.elapsed;
    const fits = untilCut === Infinity ? WITHOUT_TEST : Math.max(LEAST_REAL_TIME, untilCut * SHARE_OF_TEST);
    this.#longestWatch = kind === 'window' ? fits : Infinity;
  }

  /** The time that has passed on the fake clock, whoever moved it. */
  get fakeSpent(): number {
    return this.fake.elapsed - this.#fakeStart;
  }

  get fakeLeft(): number {
    return Math.max(0, Math.floor(this.length - this.fakeSpent));
  }

  /** From 0 to 1, on whichever clock is further. */
  get shareSpent(): number {
    return Math.max(this.fakeSpent, time.clock.now() - this.start) / this.length;
  }

  /** It grows again if real work starts in a budget that was being cut short. */
  get realLeft(): number {
    return this.start + Math.min(this.length, this.#realLimit()) - time.clock.now();
  }

  /** It needs both of its times spent, so it is never over while a timer is due within it, however slow the machine. */
  get isOver(): boolean {
    return this.realLeft <= 0 && (!this.fake.isDriven || (this.fakeLeft === 0 && !this.fake.hasTimerDueNow));
  }

  /** A window is cut short while nothing real is pending. So is a timeout that the fake clock must leave behind. */
  #realLimit(): number {
    const { fake } = this;
    if (!fake.replacesRealTime) return Infinity;
    if (this.kind === 'timeout' && this.fakeSpent <= this.length && !fake.isInTheWay) return Infinity;
    return fake.isRealWorkPending ? this.#longestWatch : LEAST_REAL_TIME;
  }
}
