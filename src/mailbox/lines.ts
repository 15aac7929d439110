import { createDecoder, isBytes } from '../platform/bytes.js';
import { misuse, wrongValue } from '../report/usage.js';
import type { Sink } from './pipe.js';

const LONGEST_LINE = 10_000_000;

/** Returns a sink that takes chunks of UTF-8 text, and passes their lines to `sink`. `onRest` hears what is left over. */
export function linesInto(sink: Sink, onRest: (unended: string) => void): Sink {
  const decoder = createDecoder();
  /** The line so far, or `undefined` while the rest of a line that is too long is being skipped. */
  let line: string | undefined = '';

  function extend(text: string): void {
    if (line === undefined) return;
    line += text;
    // A "\r" may yet turn out to belong to the line's ending.
    if (line.length <= LONGEST_LINE || (line.length === LONGEST_LINE + 1 && line.endsWith('\r'))) return;
    line = undefined;
    const advice = 'Pipe the source without "lines".';
    sink.error(misuse(`A line is too long: the limit is ${LONGEST_LINE} characters. ${advice}`, RangeError));
  }

  function split(text: string): void {
    const [first = '', ...others] = text.split('\n');
    extend(first);
    for (const start of others) {
      const finished = line;
      line = '';
      if (finished !== undefined) sink.next(finished.replace(/\r$/, ''));
      extend(start);
    }
    onRest(line?.replace(/\r$/, '') ?? '');
  }

  return {
    next(chunk) {
      if (typeof chunk === 'string') split(chunk);
      else if (isBytes(chunk)) split(decoder.decode(chunk as Uint8Array, { stream: true }));
      else sink.error(wrongValue('With "lines", a chunk', 'a string or bytes', chunk));
    },
    error: sink.error,
    complete() {
      extend(decoder.decode());
      onRest('');
      if (line) sink.next(line);
      sink.complete();
    },
  };
}
