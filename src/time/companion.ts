import type { Settings } from '../options/settings.js';
import { shared } from '../platform/shared.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import type { Budget } from './budget.js';
import type { Pause } from './schedule.js';

// A wait on real time needs nothing in this file. It is how other folders take part in a wait when they have to.

/** Something that takes part in a wait: a fake clock, or a user interface. */
export interface Companion {
  readonly clock?: ExtraClock;
  onAttemptStart?(attempt: AttemptScope): void;
  onAttemptEnd?(wasSynchronous: boolean): void;
  /** The wait starts to sleep: for `pause`, or else for its delay or for an attempt to end. */
  onSleep?(pause: Pause | undefined): void;
  /** The wait has woken, and may sleep on. */
  onWake?(): void;
  /** The wait is about to show `error`, which an attempt threw. */
  explain?(error: unknown): void;
  /** The wait has its verdict. */
  leave?(): void;
  /** The test gets the verdict once this has resolved. It is not called for a wait that nobody awaits. */
  handBack?(): Promise<unknown> | undefined;
  /** The last call. */
  release?(): void;
}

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

/** A wait, as its companions see it. */
export interface Host {
  readonly settings: Settings;
  /** Whether it is inside an attempt of another wait. */
  readonly isInner: boolean;
  readonly hasSlept: boolean;
  readonly extraClock: ExtraClock | undefined;
  /** The open budgets: first its delay, timeout or duration, and then that of `stableFor`. */
  readonly budgets: readonly Budget[];
  readonly untilRunnerLimit: number;
  /** Starts the next attempt now. */
  wake(): void;
  /** The same, but an extra clock chooses the moment. */
  requestAttempt(): void;
  stop(reason: unknown): void;
}

/** Returns a companion if the wait needs one now. Until it does, it is asked before every attempt and every sleep. */
export type Join = (wait: Host) => Companion | undefined;

/** The package's entry points add the joins of fake time and of the page. */
export const joins = shared('companions', () => new Set<Join>());
