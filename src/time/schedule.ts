import { toMilliseconds } from '../options/duration.js';
import type { Settings } from '../options/settings.js';

/** The time from the end of one attempt to the start of the next. */
export interface Pause {
  /** `0` is one turn of the event loop; `Infinity` waits for a wake. */
  ms: number;
  /** Whether every fake timer ends the pause. Otherwise `ms` may also pass on the fake clock. */
  followsTimers: boolean;
}

const SHORTEST = 1;
const LONGEST = 50;

/** `cost` is how long the attempt kept the CPU. */
export function nextPause(interval: Settings['interval'], attempt: number, waited: number, cost: number): Pause {
  if (typeof interval === 'number') return { ms: interval, followsTimers: false };
  if (interval) {
    return { ms: toMilliseconds('The result of option "interval"', interval(attempt)), followsTimers: false };
  }
  if (attempt === 1) return { ms: 0, followsTimers: true };
  const adaptive = Math.min(Math.max(waited / 10, SHORTEST), LONGEST);
  // A costly probe leaves two thirds of the CPU to the work that it waits for.
  return { ms: Math.round(Math.max(adaptive, 2 * cost)), followsTimers: true };
}
