import { isObject } from '../platform/kinds.js';
import { shorten } from '../print/copy.js';
import { stripColour } from '../print/print.js';
import { isAssertionFailure } from './failures.js';

/** What a failed assertion says about itself. */
export interface FailureFacts {
  /** The value that it received, if it kept it. */
  received?: { value: unknown };
  /** The value that it expected, if its message has no diff yet. */
  expected?: { value: unknown };
  /** The gist of its message, in one line. */
  summary: string;
}

/** Jest's first line only names the matcher: what changes from attempt to attempt is further down. */
function summarise(error: Error): string {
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
  const facts: FailureFacts = { summary: summarise(error) };
  if (!isAssertionFailure(error) || (actual === undefined && expected === undefined)) return facts;
  facts.received = { value: actual };
  // Jest and `node:assert` put the diff in the message. Vitest adds it only when it prints.
  const hasDiff = isJest || generatedMessage === true || showDiff === false;
  if (!hasDiff && expected !== undefined) facts.expected = { value: expected };
  return facts;
}
