import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { claimOf } from '../assertions/claim.js';
import { meaningOf } from '../assertions/meaning.js';
import { Past } from '../assertions/past.js';
import { readsTakenValue } from '../assertions/taken.js';
import type { Assertion } from '../assertions.js';
import { onlyReads } from '../calls.js';
import { assertionAt, checksAfter } from '../checks.js';
import { numberOf } from '../length.js';
import { type Sleep, SleepFinder } from '../sleeps.js';
import { ancestorsOf, expressionOf, functionAround, namesOf, parentOf, statementsAfter } from '../syntax.js';
import { speaksOfLimit } from './wording.js';

/** The wait that can stand for a sleep and its assertions. */
export interface Replacement {
  wait: 'assertEventually' | 'assertConsistently';
  /** The code of the wait's options. It may be empty. */
  options: string;
  statements: Node[];
  /** Under `strict`, a block passes on an assertion that the runner counts, or else on a truthy result. */
  needsResult: boolean;
}

const DEFAULT_TIMEOUT = 3000;
const WINDOW = /^(assertConsistently\d*|toConsistently|refuteReceive)$/;

function canBeRepeated(assertion: Assertion, source: SourceCode): boolean {
  const { node, style, subject, modifiers, matcher, expected } = assertion;
  // A soft assertion is a hard one inside a block, so its failure would skip the rest of the test.
  if (style === 'other' || style === 'soft') return false;
  // `expect(true).toBe(true)` only marks that the test got through the sleep without a crash.
  if (subject?.type === 'Literal') return false;
  if (/snapshot|throw/i.test(matcher) || (matcher === 'toHaveReceived' && !modifiers.includes('not'))) return false;
  const isAsync = [...modifiers, matcher].some((name) => /^(resolves|rejects|eventually)$/.test(name));
  if (isAsync && (parentOf(node)?.type !== 'AwaitExpression' || subject?.type !== 'CallExpression')) return false;
  const parts = subject ? [subject, ...expected] : expected;
  return parts.every((part) => onlyReads(part, source)) && !readsTakenValue(assertion, source);
}

/** A sleep in a loop takes samples at a pace, which a wait would not keep. */
function isInLoop(node: Node): boolean {
  return ancestorsOf(node).some(
    (outer) => /^(For\w*|(Do)?While)Statement$/.test(outer.type) && functionAround(outer) === functionAround(node),
  );
}

function windowOptions({ length }: Sleep, source: SourceCode): string | undefined {
  // A window of no length would end before the turn of the event loop that such a sleep gives.
  if (typeof length === 'string' || (numberOf(length, source) ?? 1) < 1) return undefined;
  return `{ duration: ${source.getText(length)} }`;
}

/** The wait must have at least as long as the sleep had. */
function timeoutOptions({ length }: Sleep, source: SourceCode): string | undefined {
  if (typeof length === 'string') return length === 'none' ? '' : undefined;
  return (numberOf(length, source) ?? Infinity) <= DEFAULT_TIMEOUT ? '' : `{ timeout: ${source.getText(length)} }`;
}

/**
 * Whether a sleep or a window comes next, whose time counts from the end of this sleep. It would cover the wrong time
 * if this sleep ended early. Only a sleep that becomes `assertEventually` too makes up for that.
 */
function isContinued(last: Node, finder: SleepFinder, source: SourceCode): boolean {
  const [next] = statementsAfter(last);
  if (!next) return false;
  if (finder.sleepAt(next)) return replacementFor(next, finder, source)?.wait !== 'assertEventually';
  return namesOf(expressionOf(next) ?? next).some((name) => WINDOW.test(name));
}

/** Whether a check further down, before the next sleep, needs this sleep's time to show that nothing happened. */
function coversLaterAbsence(last: Node, finder: SleepFinder, source: SourceCode): boolean {
  const later = statementsAfter(last);
  const nextSleep = later.findIndex((statement) => finder.sleepAt(statement));
  return later
    .slice(0, nextSleep === -1 ? undefined : nextSleep)
    .flatMap((statement) => assertionAt(statement, source) ?? [])
    .map((assertion) => claimOf(assertion, source))
    .some(({ isTally, finds }) => isTally && finds !== 'present');
}

/** The wait to suggest for the sleep at `statement`. There is none where a wait could check less than the sleep did. */
export function replacementFor(statement: Node, finder: SleepFinder, source: SourceCode): Replacement | undefined {
  const sleep = finder.sleepAt(statement);
  const statements = checksAfter(statement, source);
  const last = statements.at(-1);
  if (!sleep || !last || isInLoop(statement)) return undefined;
  if (typeof sleep.length !== 'string' && !onlyReads(sleep.length, source)) return undefined;

  const assertions = statements
    .filter(({ type }) => type === 'ExpressionStatement')
    .flatMap((check) => assertionAt(check, source) ?? [])
    .filter((assertion) => canBeRepeated(assertion, source));
  if (assertions.length < statements.length) return undefined;

  const past = new Past(statement, source);
  const meanings = assertions.map((assertion) => meaningOf(assertion, past, source));
  const replacement = (wait: Replacement['wait'], options: string | undefined): Replacement | undefined =>
    options === undefined
      ? undefined
      : { wait, options, statements, needsResult: assertions.every(({ style }) => style !== 'expect') };

  if (meanings.every((meaning) => meaning === 'nothing happened')) {
    return replacement('assertConsistently', windowOptions(sleep, source));
  }
  if (meanings.some((meaning) => meaning !== 'happened')) return undefined;
  if (speaksOfLimit(statement, last, source) || isContinued(last, finder, source)) return undefined;
  if (coversLaterAbsence(last, finder, source)) return undefined;
  return replacement('assertEventually', timeoutOptions(sleep, source));
}
