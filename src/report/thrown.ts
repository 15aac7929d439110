import { printMismatch } from '../patterns/explain.js';
import { bound, paragraphs, printBriefly } from '../support/print.js';
import { runner } from '../support/runner.js';
import { isError } from '../support/values.js';

/** Whatever was thrown, as text, with a diff if it is an assertion that brought none. */
export function printThrown(error: unknown): string {
  if (!isError(error)) return `Threw ${printBriefly(error)}`;
  const { expected, received } = runner.readFailure?.(error) ?? {};
  const isPlain = error.name === 'Error' || runner.isAssertionFailure?.(error) === true;
  const text = typeof error.message === 'string' ? error.message : printBriefly(error.message);
  const message = isPlain && text ? text : `${error.name}: ${text}`;
  return paragraphs(bound(message), expected && received && printMismatch(expected.value, received.value));
}
