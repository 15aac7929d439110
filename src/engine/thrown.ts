import { causesOf } from '../options/retry-on.js';
import { printMismatch } from '../patterns/explain.js';
import { isAssertionFailure, readFailure } from '../patterns/failures.js';
import { builtin, originals } from '../platform/builtin.js';
import { isError, read } from '../platform/kinds.js';
import { fileNameOf, type Place, placeOf } from '../report/call-site.js';
import { shorten } from '../report/copy.js';
import { isWaitError } from '../report/errors.js';
import { bound, oneLine, paragraphs, printBriefly, stripColour } from '../report/print.js';

/** The most lines of one statement that are quoted. */
const MOST_LINES = 3;

/** The statement at `place`, where its file can be read. */
function sourceAt({ file, line }: Place): string[] {
  try {
    const path = file.startsWith('file:') ? builtin('node:url')!.fileURLToPath(file) : file;
    const lines = originals().readFileSync?.(path, 'utf8').split('\n') ?? [];
    // A frame is at the matcher, which a formatter may have put lines below its subject.
    let first = line - 1;
    while (line - first < MOST_LINES && /^\s*[.)]/.test(lines[first] ?? '')) first--;
    return lines.slice(first, line);
  } catch {
    return [];
  }
}

/** Names and quotes an assertion that failed. The runner's own code frame shows the wait. */
function printPlace(place: Place): string {
  const source = sourceAt(place).map((text) => `\n  ${oneLine(shorten(text.trim(), 200))}`);
  return `Failed at line ${place.line} of ${fileNameOf(place)}${source.length > 0 ? ':' : '.'}${source.join('')}`;
}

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
    // They are the same where a negated matcher has failed, or one such as `toBeGreaterThan`.
    expected && received && !Object.is(expected.value, received.value) && printMismatch(expected.value, received.value),
    place && printPlace(place),
  );
}
