import { runner } from '../engine/runner.js';
import { isError } from '../engine/values.js';
import { bound, paragraphs, printBriefly, printDifference } from './print.js';

/** Whatever was thrown, as text, with a diff if it is an assertion that brought none. */
export function printThrown(error: unknown): string {
  if (!isError(error)) return `Threw ${printBriefly(error)}`;
  const { expected, received } = runner.readFailure?.(error) ?? {};
  const isPlain = error.name === 'Error' || runner.isAssertionFailure?.(error) === true;
  const message = isPlain && error.message ? error.message : `${error.name}: ${error.message}`;
  return paragraphs(bound(message), expected && received && printDifference(expected.value, received.value));
}
