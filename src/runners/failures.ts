import type { FailureFacts } from '../support/runner.js';
import { isObject } from '../support/values.js';
import { stripColour } from '../support/print.js';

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

/** Jest's first line only names the matcher: what changes from attempt to attempt is further down. */
function summarise(error: Error): string {
  const lines = stripColour(String(error.message).slice(0, 5000))
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const [first = error.name, ...rest] = lines;
  if (!first.startsWith('expect(')) return first;
  const received = rest.filter((line) => /^(Received|Number of calls|\+ (?!Received))/.test(line));
  return (received.length > 0 ? received : rest).join(' ').replace(/\s+/g, ' ') || first;
}

export function readFailure(error: Error): FailureFacts {
  const { matcherResult, showDiff, generatedMessage } = error as Error & Record<string, unknown>;
  const isJest = isObject(matcherResult);
  const { actual, expected } = isJest ? matcherResult : (error as Error & Record<string, unknown>);
  const facts: FailureFacts = { summary: summarise(error) };
  if (!isAssertionFailure(error) || (actual === undefined && expected === undefined)) return facts;
  facts.received = { value: actual };
  // Jest and `node:assert` put the diff in the message. Vitest adds it only when it prints.
  const hasDiff = isJest || generatedMessage === true || showDiff === false;
  if (!hasDiff && expected !== undefined) facts.expected = { value: expected };
  return facts;
}
