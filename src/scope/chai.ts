import { shared } from '../platform/shared.js';
import { isRepeated, noteMatcher } from './assertions.js';
import { currentAttempt } from './attempt-scope.js';

interface Assertion {
  __flags: { object: unknown };
  assert?: (...args: unknown[]) => unknown;
  withTest?: (test: unknown) => unknown;
  withContext?: (context: object) => unknown;
}

/** The latest assertion of each attempt, and under `latest` itself that of the code outside them. */
const latest = shared('chai', () => new WeakMap<object, Assertion>());

/** What the latest assertion of an attempt was about. Only Vitest shows this. */
export function latestSubjectOf(attempt: object): unknown {
  return latest.get(attempt)?.__flags.object;
}

/** Whether the latest assertion of the running code is known to be about anything but `null`. */
export function isLatestSubjectThere(): boolean {
  return (latestSubjectOf(currentAttempt() ?? latest) ?? null) !== null;
}

let seesMatchers = false;

/** False before Chai 5.2, where `expect(…)` alone has to pass for an assertion. */
export function canSeeMatchers(): boolean {
  return seesMatchers;
}

/** Every matcher either reads its subject from `_obj` or gives its verdict to `assert`. */
function watchMatchers(prototype: Assertion): void {
  const { assert } = prototype;
  const { get, configurable } = { ...Object.getOwnPropertyDescriptor(prototype, '_obj') };
  if (!assert || !get || !configurable) return;
  prototype.assert = function (...args) {
    noteMatcher();
    return assert.apply(this, args);
  };
  Object.defineProperty(prototype, '_obj', {
    get(this: Assertion): unknown {
      noteMatcher();
      return get.call(this);
    },
  });
  seesMatchers = true;
}

/** Vitest has no hook for an assertion being made, but passes each one in a test through `withTest`. */
export function watchChai(example: unknown): void {
  const prototype = Object.getPrototypeOf(example) as Assertion;
  const { withTest, withContext } = prototype;
  if (!withTest || !withContext) return;
  watchMatchers(prototype);
  prototype.withTest = function (test) {
    if (isRepeated()) latest.set(currentAttempt() ?? latest, this);
    return withTest.call(this, test);
  };
  prototype.withContext = function (context) {
    // A soft failure would fail the test for good.
    return withContext.call(this, isRepeated() ? { ...context, soft: false } : context);
  };
}
