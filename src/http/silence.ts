import { currentDefaults } from '../options/defaults.js';
import type { WaitOptions } from '../options/types.js';
import { time } from '../platform/clock.js';
import type { Ledger } from './ledger.js';

/*
 * Silence is 5 pauses of 4 ms with no traffic. It is counted in pauses, because a stalled event loop would pass for
 * silence on a clock, while a request lay unread.
 */
const PAUSE = 4;
const SILENT_PAUSES = 5;

/** A client that polls the stub may never fall silent, and is no reason to fail. */
export const LONGEST_WAIT_FOR_SILENCE = 1000;

/** The options that give `watchSilence` its attempts. A body that is still arriving gets a `timeout` more to end. */
export function silenceOptions(): WaitOptions {
  const { timeout, timeoutScale } = currentDefaults();
  return { interval: PAUSE, maxAttempts: Math.ceil((LONGEST_WAIT_FOR_SILENCE + timeout * timeoutScale) / PAUSE) };
}

/** Returns a function to call on each attempt. It says whether the stub is silent, or has had `longest` ms to be. */
export function watchSilence(ledger: Ledger, longest: number): () => boolean {
  const end = time.clock.now() + longest;
  let traffic: number | undefined;
  let pauses = 0;
  return () => {
    const startsAgain = traffic === undefined || (traffic !== ledger.traffic && time.clock.now() < end);
    pauses = startsAgain ? 0 : pauses + 1;
    traffic = ledger.traffic;
    return pauses >= SILENT_PAUSES;
  };
}
