import type { Condition } from '../engine/condition.js';
import type { Probe } from '../options/types.js';
import { explainMismatch, printPattern } from '../patterns/explain.js';
import { namedFields } from '../patterns/fields.js';
import { applyPattern, requirePattern } from '../patterns/match.js';
import { printBriefly, printPair } from '../print/print.js';
import type { Block } from './block-types.js';

/** The explanation for a value that is not `expected`. */
export function expecting(expected: string): (value: unknown) => string {
  return (value) => printPair(expected, value);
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

export function matching<T>(probe: Probe<T>, pattern: unknown, isNegative = false): Condition<T> {
  requirePattern(pattern);
  return {
    probe,
    accepts: (value) => applyPattern(pattern, value, isNegative),
    explain: (value) => explainMismatch(pattern, value),
    explainPass: (value) => printPair(`not ${printPattern(pattern)}`, value),
    namedFields: (value) => namedFields([pattern], value),
  };
}
