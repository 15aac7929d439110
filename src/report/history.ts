import { isSamePlace, type Place } from '../errors/call-site.js';
import type { Gap } from '../print/copy.js';
import { formatDuration, plural } from '../print/print.js';
import { fileNameOf } from './place.js';
import { isSameView, printFirstRow, printRow, type View } from './row.js';

/** A run of attempts that saw the same thing. */
export interface Sighting {
  /** Real milliseconds from the first attempt to the first of these. */
  at: number;
  /** The same on the fake clock. */
  fakeAt: number;
  count: number;
  /** A bounded copy of the value, or the gist of an error. */
  value: unknown;
  /** What the probe returned, then what was thrown: one of them, or both. */
  views: View[];
  /** The line that threw. */
  place: Place | undefined;
}

/** What a wait has seen. */
export interface Seen {
  sightings: Sighting[];
  /** How many sightings were left out, and where. */
  omitted: number;
  gapIndex: number;
  lastValue: unknown;
}

const GAPS: Record<Gap, string> = {
  size: '(too large to compare in full)',
  'hidden state': '(getters and private state not compared)',
};

/** What a sighting shows, set against those around it that come from the same line. */
function describe(sighting: Sighting, index: number, all: Sighting[]): string {
  const { views, place, count } = sighting;
  const isRelated = (other: Sighting | undefined): other is Sighting =>
    other !== undefined && isSamePlace(other.place, place);
  const previous = all[index - 1];
  const before = isRelated(previous) ? previous : undefined;
  const others = before ? [before] : all.slice(index + 1).filter(isRelated);
  const layer = Math.max(
    0,
    views.findIndex((view, i) => others.some((other) => !isSameView(view, other.views[i]))),
  );
  const [view, compared] = [views[layer], others.flatMap((other) => other.views[layer] ?? [])];
  if (!view) return '';
  const what = before && compared[0] ? printRow(view, compared[0]) : printFirstRow(view, compared);
  const hasManyPlaces = all.some((other) => other.place && !isRelated(other));
  const where = place && hasManyPlaces && `(line ${place.line} of ${fileNameOf(place)})`;
  return [what, where, count > 1 && view.gap && GAPS[view.gap]].filter(Boolean).join('  ');
}

/** The table of what a wait saw. Its times are the fake clock's if that moved. */
export function printHistory({ sightings, omitted, gapIndex }: Seen, hasFakeTime: boolean): string {
  const rows = sightings.map((sighting, index) => ({
    when: formatDuration(hasFakeTime ? sighting.fakeAt : sighting.at),
    count: `×${sighting.count}`,
    what: describe(sighting, index, sightings),
  }));
  const width = Math.max(...rows.map(({ count }) => count.length));
  const lines = rows.map(({ when, count, what }) => `${when.padStart(9)}  ${count.padEnd(width)}  ${what}`);
  if (omitted > 0) lines.splice(gapIndex, 0, `${'…'.padStart(9)}  ${plural(omitted, 'more change')}`);
  return [`Seen, oldest first${hasFakeTime ? ' (fake time)' : ''}:`, ...lines].join('\n');
}
