import { toMilliseconds } from '../options/duration.js';
import type { Settings } from '../options/settings.js';
import { PROBE_COST } from './durations.js';

/** The time from the end of one attempt to the start of the next. */
export interface Pause {
  /** `0` is one turn of the event loop, and `Infinity` lasts until the wait is woken. */
  length: number;
  /** Whether it is the `interval` option. If not, it is the adaptive schedule. */
  isInterval: boolean;
}

const ADAPTIVE = { shortest: 1, longest: 50 };

/** `cost` is how long the attempt kept the CPU. */
export function nextPause({ interval }: Settings, attempt: number, waited: number, cost: number): Pause {
  if (typeof interval === 'number') return { length: interval, isInterval: true };
  if (interval) {
    return { length: toMilliseconds('The result of option "interval"', interval(attempt)), isInterval: true };
  }
  if (attempt === 1) return { length: 0, isInterval: false };
  const adaptive = Math.min(Math.max(waited / 10, ADAPTIVE.shortest), ADAPTIVE.longest);
  return { length: Math.round(Math.max(adaptive, PROBE_COST.pauseFactor * cost)), isInterval: false };
}
