import type { Condition } from '../engine/condition.js';
import { requireCount } from '../errors/usage.js';
import { isEqual } from '../patterns/equality.js';
import { printMismatch } from '../patterns/explain.js';
import { adviceOnCall, refuseCallSlips } from '../patterns/slips.js';
import { paragraphs, plural, printBriefly } from '../print/print.js';
import { capitalise, explainClosest, listLatest } from './explain.js';
import { argumentsOfCalls, nameOfSpy } from './source.js';

/** A condition on all the calls of a spy, which consumes none of them. */
function onCalls(
  spy: unknown,
  accepts: (calls: unknown[][]) => boolean,
  expected: (calls: unknown[][]) => string,
  unwanted: () => string,
): Condition<unknown[][]> {
  const name = capitalise(nameOfSpy(spy));
  const list = (calls: unknown[][]): string =>
    calls.length === 0
      ? `${name} was not called.`
      : listLatest(`${name} had ${plural(calls.length, 'call')}`, calls, calls.length);
  return {
    probe: () => argumentsOfCalls(spy),
    accepts,
    explain: (calls) => paragraphs(expected(calls), list(calls)),
    explainPass: (calls) => paragraphs(`Expected: ${unwanted()}`, list(calls)),
    hasHistory: false,
  };
}

export function called(spy: unknown): Condition<unknown[][]> {
  return onCalls(
    spy,
    (calls) => calls.length > 0,
    () => 'Expected: a call',
    () => 'no call',
  );
}

export function calledTimes(spy: unknown, times: unknown): Condition<unknown[][]> {
  const count = requireCount('The number of calls', times, 0, Number.MAX_SAFE_INTEGER);
  const exactly = `exactly ${plural(count, 'call')}`;
  return {
    ...onCalls(
      spy,
      (calls) => calls.length === count,
      () => `Expected: ${exactly}`,
      () => `not ${exactly}`,
    ),
    isHopeless: (calls) =>
      calls.length > count ? { why: `${nameOfSpy(spy)} is past ${plural(count, 'call')}` } : undefined,
  };
}

export function calledWith(spy: unknown, args: unknown[], isNegative = false): Condition<unknown[][]> {
  return onCalls(
    spy,
    (calls) => {
      const hasMatch = calls.some((call) => isEqual(call, args));
      if (!hasMatch && isNegative) refuseCallSlips(args, calls);
      return hasMatch;
    },
    (calls) => paragraphs(explainClosest(args, calls, 'call', printMismatch), adviceOnCall(args, calls)),
    () => `no call with ${printBriefly(args)}`,
  );
}
