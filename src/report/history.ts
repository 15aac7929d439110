import type { History } from '../engine/history.js';
import { formatDuration, oneLine, plural, printCopy } from '../support/print.js';

/** The table of what a wait saw. Its times are the fake clock's if that moved. */
export function printHistory({ sightings, omitted, gapIndex }: History, hasFakeTime: boolean): string {
  const rows = sightings.map(({ at, fakeAt, count, value, isMessage }) => ({
    when: formatDuration(hasFakeTime ? fakeAt : at),
    count: `×${count}`,
    what: isMessage ? oneLine(String(value)) : printCopy(value),
  }));
  const width = Math.max(...rows.map(({ count }) => count.length));
  const lines = rows.map(({ when, count, what }) => `${when.padStart(9)}  ${count.padEnd(width)}  ${what}`);
  if (omitted > 0) lines.splice(gapIndex, 0, `${'…'.padStart(9)}  ${plural(omitted, 'more change')}`);
  return [`Seen, oldest first${hasFakeTime ? ' (fake time)' : ''}:`, ...lines].join('\n');
}
