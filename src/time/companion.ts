import type { Pause } from '../engine/schedule.js';
import type { Settings } from '../options/settings.js';
import type { Budget, ExtraClock } from '../platform/budget.js';
import { shared } from '../platform/shared.js';
import type { AttemptScope } from '../scope/attempt-scope.js';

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
