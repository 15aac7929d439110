import type { matchers } from '../../matchers/index.js';
import { shared } from '../platform/shared.js';

type Matchers = typeof matchers;

/** The matchers of the first copy of the engine to be loaded. */
export const loaded = shared<{ matchers?: Matchers }>('matchers', () => ({}));

const NAMES = Object.keys({
  toEventually: true,
  toEventuallyPass: true,
  toConsistently: true,
  toReceive: true,
  toHaveReceived: true,
  toEventuallyHaveBeenCalled: true,
  toEventuallyHaveBeenCalledTimes: true,
  toEventuallyHaveBeenCalledWith: true,
} satisfies Record<keyof Matchers, true>) as (keyof Matchers)[];

/** Stand-ins that load the matchers at the first call, unless the test file has imported the engine by then. */
export function lazyMatchers(load: () => unknown): object {
  const standIn = (name: keyof Matchers) =>
    // `CallSite` knows this name.
    function callLazyMatcher(this: unknown, ...args: unknown[]): unknown {
      loaded.matchers ??= (load() as { matchers: Matchers }).matchers;
      return Reflect.apply(loaded.matchers[name], this, args);
    };
  return Object.fromEntries(NAMES.map((name) => [name, standIn(name)]));
}
