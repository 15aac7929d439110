import { uncounted } from '../assertions/count.js';
import { detectAssertions } from './results.js';
import { isAssertionFailure } from '../assertions/failures.js';
import { isError } from '../values/kinds.js';
import { callsOf } from '../values/spies.js';

type Predicate = (value: unknown) => unknown;

export const UNSEEN_ADVICE =
  'This pattern returned undefined, and seems to assert by other means than the expect of the runner. ' +
  'Such assertions cannot be seen to pass: make the pattern return true after them.';

/** `assert(…)` and `assert.equal(…)` as bundlers leave them, the checks that a made-up value would pass, and Chai's chains. */
const ASSERTION = /assert\w*(\.\w+)*\)?\(|\b(not\w*Equal|doesNot(Match|Throw))\)?\(|\.should\.|\)\.(not\.to|to\.not)\./;

/** An object that has every property, at any depth, and equals nothing. */
const stranger: object = new Proxy(
  {},
  { get: (_, key) => (typeof key === 'string' && !(key in {}) ? stranger : (Reflect.get({}, key) as unknown)) },
);

/** For each pattern that has returned `undefined` without a counted assertion: whether it asserts, once that was asked. */
const silent = new WeakMap<Predicate, boolean | undefined>();

function failsUncountedAssertion(pattern: Predicate, value: unknown): boolean {
  const { result, hasAsserted } = detectAssertions(() => {
    try {
      return void uncounted(() => pattern(value));
    } catch (error) {
      return error;
    }
  });
  return !hasAsserted && isError(result) && isAssertionFailure(result);
}

export function noteSilence(pattern: Predicate): void {
  if (!silent.has(pattern)) silent.set(pattern, undefined);
}

/**
 * Whether a pattern that returned `undefined` may have meant "match". `node:assert`, Chai and Sinon leave no trace
 * of an assertion that passes, so the pattern is tried, once, on values that would fail one.
 */
export function mayAssertUnseen(pattern: Predicate): boolean {
  if (!silent.has(pattern) || callsOf(pattern)) return false;
  const mayAssert =
    silent.get(pattern) ??
    (ASSERTION.test(String(pattern)) || [undefined, stranger].some((value) => failsUncountedAssertion(pattern, value)));
  silent.set(pattern, mayAssert);
  return mayAssert;
}
