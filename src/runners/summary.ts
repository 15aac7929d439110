import { shorten } from '../report/copy.js';
import { formatDuration, indent, oneLine, paragraphs, plural } from '../report/print.js';
import { type Entry, shareOf, type Tally } from './tally.js';

const SLOWEST = 5;

/** A time that was measured, to two digits. */
function roughly(ms: number): string {
  return formatDuration(Number(ms.toPrecision(2)));
}

function section(title: string, rows: string[][]): string | false {
  const width = (column: number): number => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => width(column)) ?? [];
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
  return rows.length > 0 && `${title}:\n${indent(lines.map((line) => line.trimEnd()).join('\n'))}`;
}

/** The reporter's text, and how many waits were close to their limit. `nameFile` shortens a path. */
export function summarise(
  tallies: Tally[],
  threshold: number,
  nameFile: (file: string) => string,
): { text: string; close: number } {
  const sum = (key: 'waits' | 'tests' | 'took'): number => tallies.reduce((total, tally) => total + tally[key], 0);
  const entries = tallies.flatMap(({ notable }) => notable);
  const close = entries.filter((entry) => shareOf(entry) > threshold).sort((a, b) => shareOf(b) - shareOf(a));
  const others = entries.filter((entry) => shareOf(entry) <= threshold).sort((a, b) => b.took - a.took);

  const where = ({ place, test, remark }: Entry): string => {
    const name = `${shorten(test ?? '(in no known test)', 200)}${remark ? ` (${remark})` : ''}`;
    return oneLine(place ? `${nameFile(place.file)}:${place.line}  ${name}` : name);
  };
  const times = ({ limit: { used, had, setBy } = { used: 0, had: 0, setBy: undefined } }: Entry): string =>
    `${roughly(used)} of ${setBy ? `${roughly(had)} (the ${setBy}'s timeout)` : formatDuration(had)}`;

  const text = paragraphs(
    `Waits: ${sum('waits')} in ${plural(sum('tests'), 'test')}, ${roughly(sum('took'))} in all`,
    section(
      'Close to their limit',
      close.map((entry) => [`${Math.round(100 * shareOf(entry))}%`, times(entry), where(entry)]),
    ),
    section(
      'Slowest',
      others.slice(0, SLOWEST).map((entry) => [roughly(entry.took), where(entry)]),
    ),
  );
  return { text, close: close.length };
}
