import { readFailure } from '../assertions/failure-facts.js';
import { isAssertionFailure } from '../assertions/failures.js';
import { placeOf } from '../errors/call-site.js';
import { isWaitError } from '../errors/errors.js';
import { causesOf } from '../options/retry-on.js';
import { printMismatch } from '../patterns/explain.js';
import { isError, read } from '../platform/kinds.js';
import { shorten } from '../print/copy.js';
import { bound, oneLine, paragraphs, printBriefly, stripColour } from '../print/print.js';
import { printPlace } from './place.js';

const MOST_CAUSES = 5;

/** What lies behind an error: `fetch` says only "fetch failed", and keeps the refused connection in its `cause`. */
function printCauses(error: Error): string[] {
  return causesOf(error)
    .slice(0, MOST_CAUSES)
    .map((cause) => {
      if (!isError(cause)) return `Caused by: ${printBriefly(cause)}`;
      const [text, code] = [String(cause.message) || cause.name, read(cause, 'code')];
      const hasCode = typeof code === 'string' && !text.includes(code);
      return `Caused by: ${oneLine(shorten(stripColour(hasCode ? `${text} (${code})` : text), 300))}`;
    });
}

/** Whatever was thrown, as text, with a diff if it is an assertion that brought none. */
export function printThrown(error: unknown): string {
  if (!isError(error)) return `Threw ${printBriefly(error)}`;
  const { expected, received } = readFailure(error);
  const isAssertion = isAssertionFailure(error);
  const isPlain = error.name === 'Error' || isAssertion;
  const text = typeof error.message === 'string' ? error.message : printBriefly(error.message);
  const code = isAssertion ? undefined : read(error, 'code');
  const told = isPlain && text ? text : `${error.name}: ${text}`;
  const message = typeof code === 'string' && !told.includes(code) ? `${told} (${code})` : told;
  const place = isAssertion ? placeOf(error) : undefined;
  return paragraphs(
    // An inner wait's message has its cause already.
    [bound(message), ...(isWaitError(error) ? [] : printCauses(error))].join('\n'),
    expected && received && printMismatch(expected.value, received.value),
    place && printPlace(place),
  );
}
