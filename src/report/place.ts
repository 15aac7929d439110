import type { Place } from '../errors/call-site.js';
import { builtin } from '../platform/builtin.js';
import { shorten } from '../print/copy.js';
import { oneLine } from '../print/print.js';

/** The most lines of one statement that are quoted. */
const MOST_LINES = 3;

export function fileNameOf({ file }: Place): string {
  return oneLine(file.replace(/^.*[/\\]|\?.*$/g, ''));
}

/** The statement at `place`, where its file can be read. */
function sourceAt({ file, line }: Place): string[] {
  try {
    const path = file.startsWith('file:') ? new URL(file) : file;
    const lines = builtin('node:fs')?.readFileSync(path, 'utf8').split('\n') ?? [];
    // A frame is at the matcher, which a formatter may have put lines below its subject.
    let first = line - 1;
    while (line - first < MOST_LINES && /^\s*[.)]/.test(lines[first] ?? '')) first--;
    return lines.slice(first, line);
  } catch {
    return [];
  }
}

/** Names and quotes an assertion that failed. The runner's own code frame shows the wait. */
export function printPlace(place: Place): string {
  const source = sourceAt(place).map((text) => `\n  ${oneLine(shorten(text.trim(), 200))}`);
  return `Failed at line ${place.line} of ${fileNameOf(place)}${source.length > 0 ? ':' : '.'}${source.join('')}`;
}
