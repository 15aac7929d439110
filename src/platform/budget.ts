import { currentInstant, type Instant, testClockSpeed } from './clock.js';

/** A stretch of time that a wait spends: its `timeout`, or a window, which is a `duration`, `stableFor` or `delay`. */
export interface Budget {
  readonly kind: 'timeout' | 'window';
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
export function realTimeLeft({ start, isLimit }: Budget, length: number): number {
  const now = currentInstant();
  return isLimit ? start.real + length - now.real : (start.test + length - now.test) / testClockSpeed();
}
