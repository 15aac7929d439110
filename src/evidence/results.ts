import { asPattern } from '../assertions/count.js';
import { watchAssertions } from '../assertions/expect-state.js';

/** Runs synchronous code, and says whether it made an assertion. */
export function detectAssertions<T>(action: () => T): { result: T; hasAsserted: boolean } {
  watchAssertions();
  return asPattern(action);
}
