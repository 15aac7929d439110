import { shared } from '../platform/shared.js';
import { currentAttempt } from '../scope/attempt-scope.js';
import { isRepeated } from './count.js';

interface Assertion {
  _obj: unknown;
  withTest?: (test: unknown) => unknown;
  withContext?: (context: object) => unknown;
}

/** The latest assertion of each attempt, and under `latest` itself that of the code outside them. */
const latest = shared('chai', () => new WeakMap<object, Assertion>());

/** Whether the latest assertion of the running code is known to be about anything but `null`. */
export function isLatestSubjectThere(): boolean {
  return (latest.get(currentAttempt() ?? latest)?._obj ?? null) !== null;
}

/** Vitest has no hook for an assertion being made, but passes each one in a test through `withTest`. */
export function watchChai(example: unknown): void {
  const prototype = Object.getPrototypeOf(example) as Assertion;
  const { withTest, withContext } = prototype;
  if (!withTest || !withContext) return;
  prototype.withTest = function (test) {
    if (isRepeated()) latest.set(currentAttempt() ?? latest, this);
    return withTest.call(this, test);
  };
  prototype.withContext = function (context) {
    // A soft failure would fail the test for good.
    return withContext.call(this, isRepeated() ? { ...context, soft: false } : context);
  };
}
