import { formatDuration, oneLine, plural, printCopy } from '../support/print.js';

/** A run of attempts that saw the same thing. */
export interface Sighting {
  /** Real milliseconds from the first attempt to the first of these. */
  at: number;
  /** The same on the fake clock. */
  fakeAt: number;
  count: number;
  /** A bounded copy of the value, or the gist of an error. */
  value: unknown;
  isMessage: boolean;
}

/** What a wait has seen. */
export interface Seen {
  sightings: Sighting[];
  /** How many sightings were left out, and where. */
  omitted: number;
  gapIndex: number;
  lastValue: unknown;
}

/** The table of what a wait saw. Its times are the fake clock's if that moved. */
export function printHistory({ sightings, omitted, gapIndex }: Seen, hasFakeTime: boolean): string {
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
