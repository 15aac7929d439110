import { currentExpect } from '../options/defaults.js';
import { hasMethod, isObject, isPlainObject, isThenable, read } from '../platform/kinds.js';
import { isEmptyWrapper } from '../platform/vue.js';
import { misuse } from '../report/usage.js';
import type { Evidence } from '../scope/attempt-scope.js';
import { isVitest } from '../scope/expect-state.js';

// What the result of a block, a condition or a function pattern shows.

/** The matchers of Vitest and Chai return their assertion, and those of Jest return nothing. */
export function isAssertionResult(value: unknown): boolean {
  return isObject(value) && Object.hasOwn(value, '__flags');
}

/** The value as it would be in Jest, so that both runners give one verdict. */
export function asInJest(value: unknown): unknown {
  return isAssertionResult(value) ? undefined : value;
}

/** What a search that found nothing returns, if not `undefined`: a collection of any kind with nothing in it. */
export function isEmpty(value: unknown): boolean {
  if (!isObject(value)) return false;
  return isEmptyWrapper(value) || (Symbol.iterator in value && (read(value, 'length') ?? read(value, 'size')) === 0);
}

export function isFailedResponse(value: unknown): value is Response {
  return hasMethod(value, 'arrayBuffer') && read(value, 'ok') === false;
}

export function patternForVerdict(): Error {
  return misuse(
    'A function returned a pattern, which checks nothing. If it is like or expect.anything, add the brackets: ' +
      'expect.anything(). Otherwise pass the pattern itself, not a function that returns it.',
  );
}

/** Whether a result passes on its own. Throws on one that would pass only because a call or an `await` is missing. */
export function isSuccess(result: unknown): boolean {
  if (typeof result === 'function') {
    throw misuse(
      'The result is a function, so a call is missing. Add its brackets, as in job.isDone(). ' +
        'To wait for a function, use waitForValue(probe, expect.any(Function)).',
    );
  }
  if (Array.isArray(result) && result.flat().some(isThenable)) {
    throw misuse('The result is a list that holds a promise, so an await is missing. Use await Promise.all(list).');
  }
  if (hasMethod(result, 'asymmetricMatch')) throw patternForVerdict();
  return Boolean(result) && !isEmpty(result) && !isFailedResponse(result);
}

/** `'silent'`: it returned `undefined` and made no assertion that we can count, so it has shown nothing. */
export function readResult(result: unknown, { hasAsserted }: Evidence): 'yes' | 'no' | 'silent' {
  if (result === undefined) return hasAsserted ? 'yes' : 'silent';
  return isAssertionResult(result) || isSuccess(result) || (hasAsserted && Boolean(result)) ? 'yes' : 'no';
}

/** Vitest shows that an `expect` has had no matcher. Jest does not, but gives all of its matchers one name. */
function isUncalledMatcher(result: unknown, { awaitsMatcher }: Evidence): boolean {
  if (typeof result !== 'function') return false;
  return isVitest() ? awaitsMatcher : result.name === read(read(currentExpect()?.(0), 'toBe'), 'name');
}

function isBareExpect(result: unknown, evidence: Evidence): boolean {
  // Vitest returns the same kind of object before and after a matcher.
  if (isAssertionResult(result)) return evidence.awaitsMatcher && !read(read(result, '__flags'), '_name');
  return isPlainObject(result) && isUncalledMatcher(Object.getOwnPropertyDescriptor(result, 'toBe')?.value, evidence);
}

/** Refuses a result that is only the beginning of an assertion. Each half is truthy, and checks nothing. */
export function refuseUnfinished(result: unknown, evidence: Evidence): void {
  if (isBareExpect(result, evidence)) {
    throw misuse('expect(…) has no matcher, so it checks nothing. Add one: expect(a).toBe(b), not expect(a === b).');
  }
  if (isUncalledMatcher(result, evidence)) {
    throw misuse('A matcher was not called, so it checks nothing. Add its brackets, as in .toHaveBeenCalled().');
  }
}
