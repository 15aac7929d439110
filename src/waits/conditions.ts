import type { Condition } from '../engine/condition.js';
import { checkArgumentOrder } from '../options/misplaced.js';
import type { Settings } from '../options/settings.js';
import type { Probe } from '../options/types.js';
import { namedFields } from '../patterns/fields.js';
import { matchIf } from '../patterns/judgement.js';
import { compileFailOn, compilePattern } from '../patterns/pattern.js';
import { asInJest, isEmpty, isFailedResponse, isSuccess, readResult } from '../patterns/results.js';
import { callsOf, hasNoImplementation } from '../platform/spies.js';
import { paragraphs, printBriefly, printPair } from '../report/print.js';
import { misuse } from '../report/usage.js';

const WHAT_TO_RETURN =
  'A block must call expect with a matcher, or return a truthy value. ' +
  'After a query, or an assertion that is not counted, such as one of node:assert, return true.';

/** Why a result that is truthy did not pass. */
export function explainTruthy(result: unknown): string | undefined {
  if (isFailedResponse(result)) return `A Response with status ${result.status} is not ok, and means "not yet".`;
  return isEmpty(result) ? 'An empty collection means "not yet". To wait for one, assert on its length.' : undefined;
}

function explainBlock(result: unknown): string {
  const said = `The block returned ${printBriefly(result)}.`;
  if (result === undefined) return `${said} ${WHAT_TO_RETURN} If it only has to stop throwing, use eventually.`;
  if (result === false) return said;
  return `${said} ${explainTruthy(result) ?? 'A falsy result means "not yet". To wait for one, assert on it.'}`;
}

/**
 * The refusal of a spy with no implementation, at the first attempt only.
 * Later, its "once" implementations may be used up.
 */
function findBareSpy(subject: unknown, callsBefore: number): Error | undefined {
  if (callsOf(subject)?.records.length !== callsBefore + 1 || !hasNoImplementation(subject)) return undefined;
  return misuse(
    'This wait would call the spy itself, which has no implementation. To wait for a call from your code, use ' +
      'expect(spy).toEventuallyHaveBeenCalled().',
  );
}

export function passing<T>(block: Probe<T>): Condition<T> {
  const callsBefore = callsOf(block)?.records.length ?? 0;
  return {
    probe: block,
    isBlock: true,
    judge(result, evidence) {
      const said = readResult(result, evidence);
      if (said !== 'silent') return matchIf(said === 'yes');
      const bareSpy = findBareSpy(block, callsBefore);
      if (bareSpy) throw bareSpy;
      const silence = `This block returned undefined, so it cannot be judged. ${WHAT_TO_RETURN} For "no", return false.`;
      return { is: 'miss', findRefusal: () => misuse(silence) };
    },
    explain: explainBlock,
    explainPass: () => 'The block passed.',
    // What an assertion returns would tell the reader of the history nothing.
    summarise: (_, hasPassed) => (hasPassed ? 'passed' : undefined),
  };
}

/** The condition of a wait for a value. `args` are its pattern and its options, as the user gave them. */
export function matching<T>(probe: Probe<T>, args: unknown[], settings: Settings): Condition<T> {
  const hint = checkArgumentOrder(args, settings);
  const pattern = compilePattern(args[0], settings.retryOn);
  const callsBefore = callsOf(probe)?.records.length ?? 0;
  return {
    probe,
    judge(value) {
      const judgement = pattern.judge(asInJest(value));
      const bareSpy = value === undefined && judgement.is !== 'match' && findBareSpy(probe, callsBefore);
      return bareSpy && !judgement.thrown ? { is: 'miss', findRefusal: () => bareSpy } : judgement;
    },
    explain: (value) => pattern.explain(value),
    explainPass: (value) => printPair(`not ${pattern.describe()}`, value),
    namedFields: (value) => namedFields([pattern.source], value),
    deadEnd: failOnCheck(settings),
    hint,
  };
}

export const EXPECT_ADVICE =
  'An expect passed, but this wait judges only the result. To wait for assertions, use assertEventually.';

export function truthy<T>(probe: Probe<T>, settings: Settings): Condition<T> {
  let hasOnlyAsserted = false;
  return {
    probe,
    judge(value, { hasAsserted }) {
      hasOnlyAsserted = asInJest(value) === undefined && (hasAsserted || value !== undefined);
      return matchIf(isSuccess(asInJest(value)));
    },
    explain: (value) =>
      paragraphs(printPair('a truthy value', asInJest(value)), explainTruthy(value), hasOnlyAsserted && EXPECT_ADVICE),
    deadEnd: failOnCheck(settings),
  };
}

/** The `failOn` option: a value that does not pass, and matches that option, ends the wait. */
export function failOnCheck({ failOn, retryOn }: Settings): NonNullable<Condition<unknown>['deadEnd']> {
  const check = compileFailOn(failOn, retryOn, 'the value');
  return (value, hasPassed) => (hasPassed ? undefined : check(value));
}
