import { customTesters, type EqualityTester, isVitest } from '../assertions/expect-state.js';
import { currentExpect } from '../options/defaults.js';
import { hasMethod } from '../platform/kinds.js';
import { expectUtils } from '../platform/libraries.js';

/** What a runner's `toEqual` and `toMatchObject` are made of. */
export interface Equality {
  equals: (a: unknown, b: unknown, testers: EqualityTester[]) => boolean;
  customTesters: EqualityTester[];
  utils: { iterableEquality: EqualityTester; subsetEquality: EqualityTester };
}

interface Context extends Equality {
  utils: Equality['utils'] & { diff(a: unknown, b: unknown, options: object): string | undefined };
}

const contexts = new WeakMap<object, Context | undefined>();

/** What the runner gives a matcher as `this`. Its asymmetric matchers hand that out where no matcher is running. */
function findContext(): Context | undefined {
  const expect = currentExpect();
  if (!hasMethod(expect, 'anything')) return undefined;
  if (!contexts.has(expect)) {
    const matcher = expect.anything();
    contexts.set(
      expect,
      hasMethod(matcher, 'getMatcherContext') ? (matcher.getMatcherContext() as Context) : undefined,
    );
  }
  return contexts.get(expect);
}

/** The runner's own equality, or Jest's where there is no runner. */
export function runnerEquality(): Equality {
  const { equals, utils } = findContext() ?? { equals: expectUtils().equals, utils: expectUtils() };
  return { equals, utils, customTesters: customTesters() };
}

/** Vitest's own diff knows whether the terminal has colour, which a worker cannot tell. */
export function runnerDiff(expected: unknown, received: unknown): string | undefined {
  return isVitest() ? findContext()?.utils.diff(expected, received, { expand: false }) : undefined;
}
