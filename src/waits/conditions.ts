import type { Condition } from '../engine/condition.js';
import { misuse } from '../errors/usage.js';
import { isEmpty, isTruthy, judge, maySilencePass } from '../evidence/results.js';
import type { IsRetried } from '../options/retry-on.js';
import type { Probe } from '../options/types.js';
import { explainMismatch, printPattern } from '../patterns/explain.js';
import { StopPattern } from '../patterns/fail-on.js';
import { namedFields } from '../patterns/fields.js';
import { applyPattern, requirePattern } from '../patterns/match.js';
import { callsOf, hasNoImplementation } from '../platform/spies.js';
import { paragraphs, printBriefly, printPair } from '../print/print.js';
import type { Block } from './block-types.js';

/** The explanation for a value that is not `expected`. */
export function expecting(expected: string): (value: unknown) => string {
  return (value) => printPair(expected, value);
}

const WHAT_TO_RETURN =
  'Under "strict", a block must call expect with a matcher, or return a truthy value. ' +
  'After a query or another kind of assertion, such as node:assert, return true.';

function explainBlock(result: unknown): string {
  const said = `The block returned ${printBriefly(result)}.`;
  if (result === undefined) return `${said} ${WHAT_TO_RETURN}`;
  if (isEmpty(result)) return `${said} ${EMPTY_ADVICE}`;
  return result === false
    ? said
    : `${said} A falsy result means "not yet". If it is there by accident, return nothing.`;
}

/**
 * Refuses a spy with no implementation, at the first attempt only.
 * Later, its "once" implementations may be used up.
 */
function refuseBareSpy(subject: unknown, callsBefore: number): void {
  if (callsOf(subject)?.records.length !== callsBefore + 1 || !hasNoImplementation(subject)) return;
  throw misuse(
    'This wait would call the spy itself, which has no implementation. To wait for a call from your code, use ' +
      'expect(spy).toEventuallyHaveBeenCalled().',
  );
}

export function passing<T>(block: Block<T>, isNegative = false): Condition<T> {
  const callsBefore = callsOf(block)?.records.length ?? 0;
  return {
    probe: block,
    accepts(result, evidence) {
      const verdict = judge(result, evidence);
      if (verdict !== 'silent') return verdict === 'yes';
      refuseBareSpy(block, callsBefore);
      if (maySilencePass(evidence)) return true;
      if (isNegative) {
        throw misuse(
          `This block returned undefined, so it cannot be judged. ${WHAT_TO_RETURN} For "no", return false.`,
        );
      }
      return false;
    },
    explain: explainBlock,
    explainPass: () => 'The block passed.',
    // What an assertion returns would tell the reader of the history nothing.
    summarise: (_, hasPassed) => (hasPassed ? 'passed' : undefined),
  };
}

export function matching<T>(probe: Probe<T>, pattern: unknown, isNegative = false): Condition<T> {
  requirePattern(pattern);
  const callsBefore = callsOf(probe)?.records.length ?? 0;
  return {
    probe,
    accepts(value) {
      if (isNegative && value === undefined) refuseBareSpy(probe, callsBefore);
      return applyPattern(pattern, value, isNegative);
    },
    explain: (value) => explainMismatch(pattern, value),
    explainPass: (value) => printPair(`not ${printPattern(pattern)}`, value),
    namedFields: (value) => namedFields([pattern], value),
  };
}

const EMPTY_ADVICE = 'Under "strict", an empty collection means "not yet". To wait for one, assert on its length.';

export function truthy<T>(probe: Probe<T>): Condition<T> {
  return {
    probe,
    accepts: isTruthy,
    explain: (value) => paragraphs(printPair('a truthy value', value), isEmpty(value) && EMPTY_ADVICE),
  };
}

/** Adds the `failOn` option to `condition`. A value that is not accepted and matches `pattern` ends the wait. */
export function failingOn<T>(condition: Condition<T>, isRetried: IsRetried, pattern: unknown): Condition<T> {
  if (pattern === undefined) return condition;
  const failOn = new StopPattern(pattern, isRetried);
  return { ...condition, isHopeless: (value, hasPassed) => (hasPassed ? undefined : failOn.check(value, 'the value')) };
}
