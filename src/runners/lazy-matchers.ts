import type { matchers } from '../../matchers/index.js';

type Matchers = typeof matchers;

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

/** Stand-ins that load the matchers at the first call, so that a test file which never waits does not load the engine. */
export function lazyMatchers(load: () => unknown): object {
  let loaded: Matchers | undefined;
  const standIn = (name: keyof Matchers) =>
    // `CallSite` knows this name.
    function callLazyMatcher(this: unknown, ...args: unknown[]): unknown {
      loaded ??= (load() as { matchers: Matchers }).matchers;
      return Reflect.apply(loaded[name], this, args);
    };
  return Object.fromEntries(NAMES.map((name) => [name, standIn(name)]));
}
