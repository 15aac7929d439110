import type { Condition } from '../engine/condition.js';
import type { AttemptContext, Probe } from '../options/types.js';
import { explainMismatch, printPattern } from '../patterns/explain.js';
import { applyPattern, requirePattern } from '../patterns/match.js';
import { printBriefly } from '../support/print.js';

/** A sync or async function that passes unless it throws or returns a falsy value other than `undefined`. */
export type Block<T> = (context: AttemptContext) => T | PromiseLike<T>;

type Nothing = undefined | ReturnType<() => void>;

/** Whether a block's result is `T | undefined`, which would pass while there is no `T` yet. */
export type IsAmbiguous<T> = unknown extends T
  ? false
  : undefined extends T
    ? [Exclude<T, Nothing>] extends [never]
      ? false
      : true
    : false;

/** No block has this type: it is here to be read in the compiler's error. */
export type UseWaitUntil = 'A block that returns undefined passes. To wait for a value, use waitUntil.';

export type CheckedBlock<T> = Block<T> & (IsAmbiguous<T> extends true ? UseWaitUntil : unknown);

/** The explanation for a value that is not `expected`. */
export function expecting(expected: string): (value: unknown) => string {
  return (value) => `Expected: ${expected}\nReceived: ${printBriefly(value)}`;
}

const FALSY_HINT = 'A falsy result means "not yet". If it is there by accident, return nothing.';

export function passing<T>(block: Block<T>): Condition<T> {
  return {
    probe: block,
    accepts: (result) => result === undefined || Boolean(result),
    explain: (result) => `The block returned ${printBriefly(result)}.${result === false ? '' : ` ${FALSY_HINT}`}`,
    explainPass: () => 'The block passed.',
    // An assertion's own return value is noise.
    summarise: (result) => (result === undefined || result ? 'passed' : undefined),
  };
}

export function matching<T>(probe: Probe<T>, pattern: unknown): Condition<T> {
  requirePattern(pattern);
  return {
    probe,
    accepts: (value) => applyPattern(pattern, value),
    explain: (value) => explainMismatch(pattern, value),
    explainPass: (value) => `Expected: not ${printPattern(pattern)}\nReceived: ${printBriefly(value)}`,
  };
}
