import { createDecoder, isBytes } from '../platform/bytes.js';
import { misuse, wrongValue } from '../report/usage.js';
import type { Sink } from './pipe.js';

const LONGEST_LINE = 10_000_000;

/** Returns a sink that takes chunks of UTF-8 text, and passes their lines to `sink`. `line` gives the line so far. */
export function linesInto(sink: Sink): Sink & { line: () => string } {
  const decoder = createDecoder();
  /** It is `undefined` while the rest of a line that is too long is being skipped. */
  let text: string | undefined = '';
  let isAtStart = true;
  // Reading the text joins its pieces, so this must not be done at each chunk.
  const line = (): string => text?.replace(/\r$/, '') ?? '';

  function extend(piece: string): void {
    if (text === undefined) return;
    text += piece;
    // A "\r" may yet turn out to belong to the line's ending.
    if (text.length <= LONGEST_LINE || line().length <= LONGEST_LINE) return;
    text = undefined;
    const advice = 'Pipe the source without "lines".';
    sink.error(misuse(`A line is too long: the limit is ${LONGEST_LINE} characters. ${advice}`, RangeError));
  }

  function split(chunk: string): void {
    const [first = '', ...others] = (isAtStart ? chunk.replace(/^\uFEFF/, '') : chunk).split('\n');
    isAtStart &&= chunk === '';
    extend(first);
    for (const start of others) {
      if (text !== undefined) sink.next(line());
      text = '';
      extend(start);
    }
  }

  return {
    line,
    next(chunk) {
      if (typeof chunk === 'string') split(chunk);
      else if (isBytes(chunk)) split(decoder.decode(chunk as Uint8Array, { stream: true }));
      else sink.error(wrongValue('With "lines", a chunk', 'a string or bytes', chunk));
    },
    error: sink.error,
    complete() {
      extend(decoder.decode());
      if (text) sink.next(text);
      text = '';
      sink.complete();
    },
  };
}
