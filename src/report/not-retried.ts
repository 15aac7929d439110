import type { Place } from '../errors/call-site.js';
import { codesOf } from '../options/retry-on.js';
import { isError } from '../platform/kinds.js';
import { oneLine } from '../print/print.js';
import { fileNameOf } from './place.js';

function ruleFor(error: unknown): string {
  const [code] = codesOf(error);
  const className = isError(error) ? (error.constructor as { name?: string } | undefined)?.name : undefined;
  return code ? `'${code}'` : className && className !== 'Error' ? oneLine(className) : "'any'";
}

/** What to add to an error that ended a wait at once, if it goes on to fail the test. */
export function notRetried(error: unknown, name: string, place: Place | undefined): string {
  const where = place ? ` at line ${place.line} of ${fileNameOf(place)}` : '';
  return `${name}${where} did not retry this error. If it means "not yet", pass { retryOn: ${ruleFor(error)} }.`;
}
