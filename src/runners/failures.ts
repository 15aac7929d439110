import { stripColour } from '../support/print.js';
import { isObject } from '../support/values.js';

/** Chai, Vitest and `node:assert`; Sinon; Testing Library's queries. */
const NAMES = new Set(['AssertionError', 'AssertError', 'TestingLibraryElementError']);
/** Jest's matchers and Vitest's custom ones throw errors that are named plain "Error". */
const CLASSES = new Set(['JestAssertionError', 'JestExtendError']);

/** How matchers refuse `undefined` and `null`. A refusal of anything else is a mistake in the test. */
const REFUSALS = [
  // Jest, and jest-dom in both runners
  /received (value )?must [^]*Received has value: (undefined|null)\s*$/,
  // Vitest, which reports `null` by its `typeof`
  /^actual value must be .*, received "(undefined|object)"/,
  /^\.toMatch\(\) expects to receive a string, but got (undefined|object)/,
  /^(undefined|null) is not a spy/,
  /^You must provide an array or set to .*, not '(undefined|object)'/,
];

export function isAssertionFailure(error: Error): boolean {
  const className = (error.constructor as { name?: string } | undefined)?.name ?? '';
  if (NAMES.has(error.name) || CLASSES.has(className) || 'matcherResult' in error) return true;
  const message = stripColour(String(error.message));
  return REFUSALS.some((refusal) => refusal.test(message));
}

/** Vitest's matchers return their Chai assertion. */
export function isAssertionResult(value: unknown): boolean {
  return isObject(value) && Object.hasOwn(value, '__flags');
}
