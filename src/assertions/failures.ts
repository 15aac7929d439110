import { BUN_REFUSAL, isBunFailure } from '../platform/bun.js';
import { isObject } from '../platform/kinds.js';
import { stripColour } from '../print/print.js';
import { isLatestSubjectThere } from './chai.js';

/** Chai, Vitest and `node:assert`; Sinon; Testing Library's queries. */
const NAMES = new Set(['AssertionError', 'AssertError', 'TestingLibraryElementError']);
/** Jest's matchers and Vitest's custom ones throw errors that are named plain "Error". */
const CLASSES = new Set(['JestAssertionError', 'JestExtendError']);

/** Libraries whose failed assertions are plain errors. */
const PLAIN = [
  // supertest
  /^expected (\d{3} ".*", got \d{3} |one of ".*", got \d{3} |".+" (header field$|(of|matching) .*, got ")|body [^]* to match |[^]* response body, got )/,
  // Vue Test Utils
  /^(Unable to get .+ within: |Cannot call \S+ on an empty (DOM|Vue)Wrapper\.$)/,
  // The queries of React Native Testing Library
  /^(Unable to find an? (accessible )?element|Found multiple elements) /,
];

/** How matchers refuse `undefined` and `null`. A refusal of anything else is a mistake in the test. */
const REFUSALS = [
  // Jest, and jest-dom in both runners
  /received (value )?must [^]*Received has value: (undefined|null)\s*$/,
  // Vitest
  /^(undefined|null) is not a (spy|`vi\.when`)/,
  /^\.toHaveProperty\(\) expects .*, but got (undefined|null)$/,
];

/** Vitest also refuses a value by its `typeof`. */
const REFUSAL_BY_TYPE =
  /^(?:actual value must be .*, received "|\.toMatch\(\) expects to receive a string, but got |You must provide an array or set to .*, not ')(undefined|object)/;

/** Whether an assertion failed, or refused a value that is not there yet. */
export function isAssertionFailure(error: Error): boolean {
  const className = (error.constructor as { name?: string } | undefined)?.name ?? '';
  if (NAMES.has(error.name) || CLASSES.has(className) || 'matcherResult' in error) return true;
  const message = stripColour(String(error.message));
  const type = REFUSAL_BY_TYPE.exec(message)?.[1];
  if (type) return type === 'undefined' || !isLatestSubjectThere();
  return [...PLAIN, ...REFUSALS].some((text) => text.test(message)) || isBunFailure(error, message);
}

const INCONCLUSIVE = [
  // A query that found several elements, or one by the wrong means, has not shown that there is none.
  /^(Found multiple elements|A better query is available)/,
  // Vitest's `toHaveLength` and `toThrow` refuse a value with an ordinary failed assertion.
  /^expected (?!(undefined|null) ).* to (have property 'length'|be a function)$/,
  BUN_REFUSAL,
];

/** Whether a failure leaves open if the value matched, so that a negative wait must not pass on it. */
export function isInconclusive(error: Error): boolean {
  const message = stripColour(String(error.message));
  return INCONCLUSIVE.some((text) => text.test(message));
}

/** Vitest's matchers return their Chai assertion. */
export function isAssertionResult(value: unknown): boolean {
  return isObject(value) && Object.hasOwn(value, '__flags');
}
