import { isStrict } from '../options/layers.js';
import type { Probe } from '../options/types.js';
import { IS_EXPECT_NATIVE } from '../platform/bun.js';
import { hasMethod, isObject, kindOf, read } from '../platform/kinds.js';
import { isEmptyWrapper } from '../platform/vue.js';
import { asPattern } from '../scope/assertions.js';
import type { Evidence } from '../scope/attempt-scope.js';
import { watchAssertions } from '../scope/expect-state.js';
import { isAssertionResult } from './failures.js';
import { codeOf, endsWithExpect } from './source.js';
import { patternForVerdict } from './unfinished.js';

// What the result of a block, a function pattern or a condition shows.

const COLLECTIONS = new Set(['Array', 'Set', 'Map', 'NodeList', 'HTMLCollection']);

/** What a search that found nothing returns, if not `undefined`. */
export function isEmpty(value: unknown): boolean {
  if (!isObject(value)) return false;
  if (isEmptyWrapper(value)) return true;
  const isCollection = COLLECTIONS.has(kindOf(value)) || ('item' in value && Symbol.iterator in value);
  return isCollection && (read(value, 'length') ?? read(value, 'size')) === 0;
}

/** Truthy, and under `strict` not empty either. */
function isTruthy(result: unknown): boolean {
  // Chai takes a tenth of a millisecond to refuse a property that it lacks.
  if (isAssertionResult(result)) return true;
  if (hasMethod(result, 'asymmetricMatch')) throw patternForVerdict();
  return Boolean(result) && !(isObject(result) && isStrict() && isEmpty(result));
}

/** `'silent'`: it returned `undefined` and made no assertion that we can count, so it has shown nothing. */
export function readResult(result: unknown, { hasAsserted }: Evidence): 'yes' | 'no' | 'silent' {
  if (result === undefined) return hasAsserted ? 'yes' : 'silent';
  return isTruthy(result) || (hasAsserted && Boolean(result)) ? 'yes' : 'no';
}

/** Whether a silent block passes. Under `strict` it does only if its assertions could have gone uncounted. */
export function maySilencePass({ isPartial }: Evidence): boolean {
  return isPartial || IS_EXPECT_NATIVE || !isStrict();
}

/** Calls a function pattern, and watches its assertions. */
export function callPattern<T>(action: () => T): { result: T; evidence: Evidence } {
  watchAssertions();
  return asPattern(action);
}

/**
 * Whether a condition, as of `waitUntil`, holds. It does if it ends with an `expect` that passed. Jest's matchers return
 * `undefined`, and so does `return rows[0]` after an assertion. Only the function's source tells the two apart.
 */
export function holds(condition: Probe<unknown>, result: unknown, { hasAsserted }: Evidence): boolean {
  if (result !== undefined || !hasAsserted) return isTruthy(result);
  return endsWithExpect(codeOf(condition));
}
