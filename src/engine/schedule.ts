import { toMilliseconds } from '../options/readers.js';
import type { Settings } from '../options/settings.js';
import { PROBE_COST, RECHECK } from '../platform/durations.js';

/** The time from the end of one attempt to the start of the next. */
export interface Pause {
  /** `0` is one turn of the event loop, and `Infinity` lasts until the wait is woken. */
  length: number;
  /** The same on a fake clock: the `interval` option, or 0 with none. */
  interval: number;
}

/** What the length of a pause depends on. */
export interface Pace {
  attempts: number;
  elapsed: number;
  /** How long the latest attempt kept the CPU. */
  cost: number;
  /** For a synchronous probe, the CPU time that each round of the loop takes. */
  roundCost: number | undefined;
  /** A fake clock has taken the place of real time. */
  isRealTimeReplaced: boolean;
  /** For how much longer it must not miss a brief state: always for a wait that watches, or until `notBefore`. */
  watchesFor: number;
}

const ADAPTIVE = { shortest: 1, longest: 50 };

function adaptivePause({ maxAttempts }: Settings, { attempts, elapsed, cost, roundCost, watchesFor }: Pace): number {
  if (attempts === 1) return 0;
  // A wait that watches must not miss a brief state, so it never backs off. But that pace would use up `maxAttempts`.
  if (watchesFor > 0 && roundCost !== undefined && maxAttempts === Infinity) {
    return Math.max(ADAPTIVE.shortest, Math.round(PROBE_COST.watchingPauseFactor * roundCost));
  }
  const backOff = Math.min(Math.max(elapsed / 10, ADAPTIVE.shortest), ADAPTIVE.longest);
  return Math.round(Math.max(backOff, PROBE_COST.pauseFactor * cost));
}

function usualPause(settings: Settings, pace: Pace): Pause {
  const { interval } = settings;
  if (interval === undefined) return { length: adaptivePause(settings, pace), interval: 0 };
  const length =
    typeof interval === 'number'
      ? interval
      : toMilliseconds('The result of option "interval"', interval(pace.attempts));
  // Under fake timers, `configure({ interval: 50 })` spaces attempts by 50 fake ms. It need not cost 50 real ms too.
  const isFree =
    pace.isRealTimeReplaced && !settings.hasOwnInterval && settings.maxAttempts === Infinity && length < Infinity;
  return { length: isFree ? Math.min(length, adaptivePause(settings, pace)) : length, interval: length };
}

/**
 * However long its pauses are, a wait looks once more just before `notBefore`. Only that look can find it early.
 * A fake clock sees to that itself.
 */
export function nextPause(settings: Settings, pace: Pace): Pause {
  const { length, interval } = usualPause(settings, pace);
  const untilLastLook = pace.watchesFor - RECHECK.usual;
  return { length: untilLastLook > 0 ? Math.min(length, untilLastLook) : length, interval };
}
