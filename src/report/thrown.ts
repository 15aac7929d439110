import { readFailure } from '../assertions/failure-facts.js';
import { isAssertionFailure } from '../assertions/failures.js';
import { placeOf } from '../errors/call-site.js';
import { printMismatch } from '../patterns/explain.js';
import { bound, paragraphs, printBriefly } from '../print/print.js';
import { isError } from '../values/kinds.js';
import { printPlace } from './place.js';

/** Whatever was thrown, as text, with a diff if it is an assertion that brought none. */
export function printThrown(error: unknown): string {
  if (!isError(error)) return `Threw ${printBriefly(error)}`;
  const { expected, received } = readFailure(error);
  const isAssertion = isAssertionFailure(error);
  const isPlain = error.name === 'Error' || isAssertion;
  const text = typeof error.message === 'string' ? error.message : printBriefly(error.message);
  const message = isPlain && text ? text : `${error.name}: ${text}`;
  const place = isAssertion ? placeOf(error) : undefined;
  return paragraphs(
    bound(message),
    expected && received && printMismatch(expected.value, received.value),
    place && printPlace(place),
  );
}
