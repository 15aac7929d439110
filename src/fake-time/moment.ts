import type { FakeTimersMode } from '../options/types.js';
import { currentInstant } from '../platform/clock.js';
import { Driver } from './driver.js';
import { findSinonClock, type SinonClock } from './fake-clock.js';

/** A moment on the test's clock, and on the fake one if timers are faked. */
export interface Moment {
  test: number;
  fake?: { sinon: SinonClock; at: number } | undefined;
}

export function currentMoment({ test } = currentInstant()): Moment {
  const sinon = findSinonClock();
  return { test, fake: sinon && { sinon, at: Driver.of(sinon).clock.elapsed() } };
}

/** The whole milliseconds between two moments, by the clock that a wait runs on. */
export function timeBetween(from: Moment, to: Moment, fakeTimers: FakeTimersMode): number {
  // A real timer may fire a fraction of a millisecond early.
  const real = Math.ceil(to.test - from.test);
  if (!to.fake) return real;
  const { sinon, at } = to.fake;
  const fake = at - (from.fake?.sinon === sinon ? from.fake.at : 0);
  // Where the code's timers are all fake and the wait moves them, a slow machine must not count as time.
  return fakeTimers !== 'hold' && sinon.methods.includes('setTimeout') ? fake : Math.max(real, fake);
}
