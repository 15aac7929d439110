import { BUN_REFUSAL, isBunFailure } from '../platform/bun.js';
import { isObject } from '../platform/kinds.js';
import { shorten } from '../report/copy.js';
import { stripColour } from '../report/print.js';
import { isLatestSubjectThere } from '../scope/chai.js';

/** Chai, Vitest and `node:assert`; Sinon. */
const NAMES = new Set(['AssertionError', 'AssertError']);
/** Jest's matchers and Vitest's custom ones throw errors that are named plain "Error". */
const CLASSES = new Set(['JestAssertionError', 'JestExtendError']);

/** The failed assertions of supertest are plain errors. */
const SUPERTEST =
  /^expected (\d{3} ".*", got \d{3} |one of ".*", got \d{3} |".+" (header field$|(of|matching) .*, got ")|body [^]* to match |[^]* response body, got )/;

/** So are the failed queries of Vue Test Utils, and of React Native Testing Library. */
const QUERIES = [
  /^(Unable to get .+ within: |Cannot call \S+ on an empty (DOM|Vue)Wrapper\.$)/,
  /^(Unable to find an? (accessible )?element|Found multiple elements) /,
];

/** Whether a query of a page did not find its one element. */
export function isFailedQuery({ name, message }: Error): boolean {
  return name === 'TestingLibraryElementError' || QUERIES.some((text) => text.test(String(message)));
}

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
  return (
    [SUPERTEST, ...REFUSALS].some((text) => text.test(message)) || isFailedQuery(error) || isBunFailure(error, message)
  );
}

const INCONCLUSIVE = [
  // A query that found several elements, or one by the wrong means, has not shown that there is none.
  /^(Found multiple elements|A better query is available)/,
  // Vitest's `toHaveLength` and `toThrow` refuse a value with an ordinary failed assertion.
  /^expected (?!(undefined|null) ).* to (have property 'length'|be a function)$/,
  BUN_REFUSAL,
  // A comparison of a value that is too deep.
  /^(Maximum call stack size exceeded|too much recursion)/,
];

/** Whether a failure leaves open if the value matched, so that a negative wait must not pass on it. */
export function isInconclusive(error: Error): boolean {
  const message = stripColour(String(error.message));
  return INCONCLUSIVE.some((text) => text.test(message));
}

/** What a failed assertion says about itself. */
interface FailureFacts {
  /** The value that it received, if it kept it. */
  received?: { value: unknown };
  /** The value that it expected, if its message has no diff yet. */
  expected?: { value: unknown };
  /** The gist of its message, in one line. */
  summary: string;
}

/** Jest's first line only names the matcher: what changes from attempt to attempt is further down. */
function gistOf(error: Error): string {
  const lines = stripColour(shorten(String(error.message), 5000))
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const [first = error.name, ...rest] = lines;
  if (!first.startsWith('expect(')) return first;
  // What was received may go on for several lines.
  const start = rest.findIndex((line) => line.startsWith('Received'));
  const received =
    start >= 0 ? rest.slice(start) : rest.filter((line) => /^(Number of calls|\+ (?!Received))/.test(line));
  return (received.length > 0 ? received : rest).join(' ').replace(/\s+/g, ' ') || first;
}

export function readFailure(error: Error): FailureFacts {
  const { matcherResult, showDiff, generatedMessage } = error as Error & Record<string, unknown>;
  const isJest = isObject(matcherResult);
  const { actual, expected } = isJest ? matcherResult : (error as Error & Record<string, unknown>);
  const facts: FailureFacts = { summary: gistOf(error) };
  if (!isAssertionFailure(error) || (actual === undefined && expected === undefined)) return facts;
  facts.received = { value: actual };
  // Jest and `node:assert` put the diff in the message. Vitest adds it only when it prints.
  const hasDiff = isJest || generatedMessage === true || showDiff === false;
  if (!hasDiff && expected !== undefined) facts.expected = { value: expected };
  return facts;
}
