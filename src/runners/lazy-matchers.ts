import type { matchers } from '../../matchers/index.js';
import { builtin } from '../platform/builtin.js';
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

/** The build starts the engine's file with this. */
const BANNER = "'use strict'; // expect-eventually";

/**
 * Reads the engine now, since a test may mock `fs`, and returns a function that compiles and runs it: that is the
 * costly part. `require` cannot keep the two apart, and of all that can, only `eval` runs in a test's own realm.
 */
function readEngine(entry: string): (() => void) | undefined {
  try {
    const url = new (builtin('node:url') ?? globalThis).URL('../cjs/core.js', entry);
    const bytes = builtin('node:fs')?.readFileSync(url);
    const evaluate = globalThis.eval as (code: string) => unknown;
    if (bytes?.toString('utf8', 0, BANNER.length) !== BANNER || evaluate('globalThis') !== globalThis) return undefined;
    return () => evaluate(`((exports) => {${bytes.toString()}\n})({})\n//# sourceURL=${url.href}`);
  } catch {
    // A bundler has moved this file, or `eval` is forbidden.
    return undefined;
  }
}

/**
 * Stand-ins that run the engine at the first call, unless the test file has imported it by then. `entry` is the URL of
 * a file in dist/. Where the engine cannot be put off, as in a browser, there are none.
 */
export function lazyMatchers(entry: string): object | undefined {
  const runEngine = readEngine(entry);
  if (!runEngine) return undefined;
  const standIn = (name: keyof Matchers) =>
    // `CallSite` knows this name.
    function callLazyMatcher(this: unknown, ...args: unknown[]): unknown {
      if (!loaded.matchers) runEngine();
      return Reflect.apply(loaded.matchers![name], this, args);
    };
  return Object.fromEntries(NAMES.map((name) => [name, standIn(name)]));
}
