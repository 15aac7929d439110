import { toMilliseconds } from '../options/duration.js';
import type { Settings } from '../options/settings.js';

/** The time from the end of one attempt to the start of the next. */
export interface Pause {
  /** `0` is one turn of the event loop; `Infinity` waits for a wake. */
  real: number;
  /** How long a change may go unseen on the fake clock. With `0` there is a look after every timer. */
  fake: number;
}

const SHORTEST = 1;
const LONGEST = 50;

/** `cost` is how long the attempt kept the CPU. */
export function nextPause(interval: Settings['interval'], attempt: number, waited: number, cost: number): Pause {
  if (interval !== undefined) {
    const ms =
      typeof interval === 'number' ? interval : toMilliseconds('The result of option "interval"', interval(attempt));
    return { real: ms, fake: ms };
  }
  if (attempt === 1) return { real: 0, fake: 0 };
  const adaptive = Math.min(Math.max(waited / 10, SHORTEST), LONGEST);
  // A costly probe leaves two thirds of the CPU to the work that it waits for.
  return { real: Math.round(Math.max(adaptive, 2 * cost)), fake: 0 };
}

/** A probe is cheap while its looks take less than this many real milliseconds each, or that many in all. */
const CHEAP = { each: 1, inAll: 500 };
/** The real milliseconds that a costly probe spends on looks while the fake time that has passed about trebles. */
const COST_OF_TREBLING = 250;

/** How long a change may go unseen on the fake clock for the probe's cost: a cheap one looks after every timer. */
export function strideFor(looks: { count: number; took: number }, fakeElapsed: number): number {
  const each = looks.took / looks.count;
  const isCostly = looks.took >= CHEAP.inAll && each >= CHEAP.each;
  return isCostly ? Math.ceil((fakeElapsed * each) / COST_OF_TREBLING) : 0;
}
