import type { Condition } from '../engine/condition.js';
import { isOptionsLike } from '../options/misplaced.js';
import { isEqual } from '../patterns/equality.js';
import { closeness, printMismatch } from '../patterns/explain.js';
import { MATCH, matchIf } from '../patterns/judgement.js';
import { adviceOnNearMiss, asArgumentList, nearMissError } from '../patterns/near-miss.js';
import { paragraphs, plural, printBriefly } from '../report/print.js';
import { requireCount } from '../report/usage.js';
import { capitalise, explainClosest, LISTED, listLatest } from './explain.js';
import { argumentsOfCalls, nameOfSpy } from './source.js';

type OnCalls = Condition<unknown[][]>;

/** A condition on all the calls of a spy, which consumes none of them. `unwanted` is what a `.not` expects. */
function onCalls(spy: unknown, unwanted: () => string, rules: Pick<OnCalls, 'judge' | 'explain' | 'deadEnd'>): OnCalls {
  const name = capitalise(nameOfSpy(spy));
  const list = (calls: unknown[][]): string =>
    calls.length === 0
      ? `${name} was not called.`
      : listLatest(`${name} had ${plural(calls.length, 'call')}`, calls.slice(-LISTED).map(printBriefly), calls.length);
  return {
    probe: () => argumentsOfCalls(spy),
    ...rules,
    explain: (calls) => paragraphs(rules.explain(calls), list(calls)),
    explainPass: (calls) => paragraphs(`Expected: ${unwanted()}`, list(calls)),
    hasHistory: false,
  };
}

export function called(spy: unknown): OnCalls {
  return onCalls(spy, () => 'no call', {
    judge: (calls) => matchIf(calls.length > 0),
    explain: () => 'Expected: a call',
  });
}

export function calledTimes(spy: unknown, times: unknown): OnCalls {
  const count = requireCount('The number of calls', times, 0, Number.MAX_SAFE_INTEGER);
  const counted = plural(count, 'call');
  return onCalls(spy, () => `not exactly ${counted}`, {
    judge: (calls) => matchIf(calls.length === count),
    explain: () => `Expected: exactly ${counted}`,
    deadEnd: (calls) => (calls.length > count ? { why: `${nameOfSpy(spy)} is past ${counted}` } : undefined),
  });
}

const OPTIONS_ADVICE =
  'The last argument looks like options, but toEventuallyHaveBeenCalledWith takes none. To give options, use ' +
  'assertReceive(spy, [...args], options) or refuteReceive(spy, [...args], options).';

/** The arguments keep the runner's meaning: there a `RegExp` tests no string. */
export function calledWith(spy: unknown, args: unknown[]): OnCalls {
  const endsInOptions = isOptionsLike(args.at(-1));
  const adviceOn = (call: unknown): string | undefined => {
    if (endsInOptions && isEqual(call, args.slice(0, -1))) return OPTIONS_ADVICE;
    return adviceOnNearMiss(args, asArgumentList([...(call as unknown[])]));
  };
  const describe = (): string => printBriefly(args);
  const pattern = {
    describe,
    adviceOn: () => undefined,
    closeness: (call: unknown) => closeness(args, call),
    explain: (call: unknown) => printMismatch(args, call),
  };
  const findNearMiss = (calls: unknown[][]): Error | undefined => {
    const call = calls.find(adviceOn);
    return call && nearMissError(call, adviceOn(call));
  };
  const missed = new WeakSet<unknown[]>();
  return onCalls(spy, () => `no call with ${describe()}`, {
    judge(calls, _evidence, isLastAttempt) {
      // Each call is compared once, and again at the end, because a spy records its arguments by reference.
      const fresh = isLastAttempt ? calls : calls.filter((call) => !missed.has(call));
      if (fresh.some((call) => isEqual(call, args))) return MATCH;
      for (const call of fresh) missed.add(call);
      return { is: 'miss', findRefusal: () => findNearMiss(fresh) };
    },
    explain: (calls) => paragraphs(explainClosest(pattern, calls, 'call'), calls.map(adviceOn).find(Boolean)),
  });
}
