import { currentInstant, type Instant, testClockSpeed } from './clock.js';

/** A stretch of time that a wait spends. */
export interface Budget {
  /**
   * A window is a `duration`, `stableFor` or `delay`. A budget for `'timers'` lasts until a watch has seen them run,
   * and its length only says how far the fake clock may move.
   */
  readonly kind: 'timeout' | 'window' | 'timers';
  readonly length: number;
  readonly start: Instant;
  /** How much fake time had passed in the wait at `start`. */
  readonly fakeStart: number;
  /** It is the time that a wait has to pass in, and not a time to watch for. The slowdown does not shorten it. */
  readonly isLimit: boolean;
  /** Set between attempts, once it is spent on every clock. New real work cannot open it again. */
  isOver: boolean;
}

/** The real milliseconds that are left of a budget, if it lasts for `length`. */
export function realTimeLeft({ kind, start, isLimit }: Budget, length: number): number {
  if (kind === 'timers') return Infinity;
  const now = currentInstant();
  return isLimit ? start.real + length - now.real : (start.test + length - now.test) / testClockSpeed();
}
