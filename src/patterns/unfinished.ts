import { currentExpect } from '../options/defaults.js';
import { IS_EXPECT_NATIVE } from '../platform/bun.js';
import { isPlainObject, read } from '../platform/kinds.js';
import { misuse } from '../report/usage.js';
import type { Evidence } from '../scope/attempt-scope.js';
import { isVitest } from '../scope/expect-state.js';
import { isAssertionResult } from './failures.js';

// Each half of an assertion is truthy, and checks nothing.

/** Marks the result of `expectEventually(…)` until one of its matchers is called. */
export const UNFINISHED = Symbol.for('expect-eventually.unfinished');

/** What Jest and Chai call the functions that they wrap matchers in. */
const MATCHER_WRAPPER = /^(throwingMatcher|(m|(chainable|overwriting(Chainable)?)M)ethodWrapper)\d*$/;

/** The matchers after Jest's `.resolves` and `.rejects` have no name, but all of them share one source. */
function isJestPromiseMatcher(fn: unknown): boolean {
  const example = isVitest() ? undefined : currentExpect()?.(0);
  const matchers = IS_EXPECT_NATIVE ? [] : ['resolves', 'rejects'].map((key) => read(read(example, key), 'toBe'));
  return matchers.some((matcher) => matcher && sourceOf(matcher) === sourceOf(fn));
}

function sourceOf(fn: unknown): string {
  return Function.prototype.toString.call(fn);
}

function isUncalledMatcher(result: unknown, evidence: Evidence): boolean {
  if (typeof result !== 'function') return false;
  if (read(result, UNFINISHED) === true || MATCHER_WRAPPER.test(String(read(result, 'name')))) return true;
  return (evidence.awaitsMatcher && !evidence.isPartial) || isJestPromiseMatcher(result);
}

function isBareExpect(result: unknown, evidence: Evidence): boolean {
  // Vitest returns the same kind of object before and after a matcher.
  if (isAssertionResult(result)) return evidence.awaitsMatcher && !read(read(result, '__flags'), '_name');
  return isPlainObject(result) && isUncalledMatcher(Object.getOwnPropertyDescriptor(result, 'toBe')?.value, evidence);
}

export function noMatcher(): Error {
  return misuse('expect(…) has no matcher, so it checks nothing. Add one: expect(a).toBe(b), not expect(a === b).');
}

/** Refuses a result that is only the beginning of an assertion. */
export function refuseUnfinished(result: unknown, evidence: Evidence): void {
  if (typeof result !== 'object' && typeof result !== 'function') return;
  if (isBareExpect(result, evidence)) throw noMatcher();
  if (isUncalledMatcher(result, evidence)) {
    throw misuse('A matcher was not called, so it checks nothing. Add its brackets, as in .toHaveBeenCalled().');
  }
}

/** Whether `fn` makes a pattern when it is called, as `expect.anything` does. */
export function isPatternMaker(fn: unknown): boolean {
  const expect = currentExpect();
  return fn === read(expect, 'anything') || fn === read(expect, 'any');
}

export function patternForVerdict(): Error {
  return misuse(
    'A function returned a pattern, which checks nothing. If it is like or expect.anything, add the brackets: ' +
      'expect.anything(). Otherwise pass the pattern itself, not a function that returns it.',
  );
}
