import { readInFlight } from '../../platform/in-flight.js';
import { findCircus } from './circus.js';

/** Where Jest runs tests in its own process, its default reporter has one timer ticking for the whole run. */
const reporterTimers = globalThis.process?.connected ? 0 : Math.min(1, readInFlight().timers);

/** Jest has one more for the timeout of the running test or hook. Other runners `unref` theirs, which hides them. */
export function countOwnTimers(): number {
  return findCircus() ? 1 + reporterTimers : 0;
}
