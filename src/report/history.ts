import { fileNameOf, isSamePlace, type Place } from './call-site.js';
import { ABSENT, type Change, changesBetween, isSameCopy, printTextChange } from './changes.js';
import { BRIEF, Copier, type Gap, Printed, shorten, textOf } from './copy.js';
import { formatDuration, oneLine, plural, printBriefly, printCopy, stripColour } from './print.js';

/** What an attempt showed, in the form in which attempts are compared. */
export interface View {
  /** `'fields'`: the copy holds only what the pattern names, by path. */
  kind: 'whole' | 'fields';
  /** The gist of an error, or a word that stands for the value. */
  message: string | undefined;
  copy: unknown;
  /** A copy for one line, where the other was cut. */
  brief?: unknown;
  gap: Gap | undefined;
}

/** A value that prints in this many characters is shown whole. */
const SHORT = 100;
const MOST_CHANGES = 4;

export function isSameView(a: View, b: View | undefined): boolean {
  return a.kind === b?.kind && a.message === b.message && isSameCopy(a.copy, b.copy);
}

/** A view on one line. It `fits` if it leaves nothing out, and is an error's gist or else is short. */
function printWhole({ kind, message, copy, brief }: View): { whole: string; fits: boolean } {
  if (message !== undefined) {
    const kept = shorten(message, 200);
    return { whole: oneLine(kept), fits: kept === message };
  }
  let isCut = brief !== undefined;
  const print = (value: unknown): string => {
    if (brief !== undefined) return printCopy(value);
    const copier = new Copier(BRIEF);
    const text = printCopy(copier.copy(value));
    isCut ||= copier.gap === 'size';
    return text;
  };
  const shown = brief ?? copy;
  const printField = ([path, value]: [string, unknown]): string => `${path}: ${print(value)}`;
  const fields = kind === 'fields' && Object.entries(shown as object).map(printField);
  const whole = fields ? oneLine(shorten(fields.join(', '), 400)) : print(shown);
  return { whole, fits: !isCut && whole.length <= SHORT };
}

function changesOf(before: View, after: View): Change[] {
  if (before.kind !== after.kind || (before.message === undefined) !== (after.message === undefined)) return [];
  if (after.kind === 'fields') {
    const old = before.copy as Record<string, unknown>;
    return Object.entries(after.copy as object).flatMap(([path, value]) =>
      changesBetween(path in old ? old[path] : ABSENT, value, path),
    );
  }
  const plain = ({ copy, message }: View): unknown =>
    message !== undefined && typeof copy === 'string'
      ? new Printed(stripColour(copy).replace(/\s+/g, ' ').trim())
      : copy;
  return changesBetween(plain(before), plain(after));
}

function printChanges(changes: Change[], print: (change: Change) => string): string {
  const shown = changes.slice(0, MOST_CHANGES).map((change) => {
    const path = oneLine(shorten(change.path, 100));
    return path === '' ? print(change) : `${path}: ${print(change)}`;
  });
  if (changes.length > shown.length) shown.push(`and ${plural(changes.length - shown.length, 'more path')}`);
  return shorten(shown.join(', '), 400);
}

/** Shows why `view` differs from the one before it. */
function printRow(view: View, before: View): string {
  const { whole, fits } = printWhole(view);
  const changes = changesOf(before, view);
  const isTelling = whole !== printWhole(before).whole;
  const isLog = view.message === undefined && changes.some((change) => textOf(change.before)?.includes('\n'));
  if (changes.length === 0 || (isTelling && fits && !isLog)) return whole;
  const what = printChanges(changes, ({ before, after }) => printTextChange(before, after) ?? printBriefly(after));
  return view.message !== undefined && !isTelling ? `the same error, with ${what}` : what;
}

/** Shows how the parts that go on to change began. */
function printFirstRow(view: View, later: View[]): string {
  const { whole, fits } = printWhole(view);
  if (view.message !== undefined || fits) return whole;
  // Each path as it is in `view`, set against the first row in which it differs.
  const paths = new Map<string, Change>();
  for (const change of later.flatMap((other) => changesOf(other, view))) {
    if (change.after !== ABSENT && !paths.has(change.path)) paths.set(change.path, change);
  }
  // A list that only grew is better known by its items than by its length.
  if ([...paths.keys()].every((path) => path === 'length' || path === 'size')) return whole;
  return printChanges([...paths.values()], ({ path, before, after }) => {
    const part = printTextChange(before, after);
    return part && !/^[+-] /.test(part) ? part : path === '' ? whole : printBriefly(after);
  });
}

/** A run of attempts that saw the same thing. */
export interface Row {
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
  rows: Row[];
  /** How many rows were left out, and where. */
  omitted: number;
  gapIndex: number;
  lastValue: unknown;
}

const GAPS: Record<Gap, string> = {
  size: '(too large to compare in full)',
  'hidden state': '(getters and private state not compared)',
};

/** What a row shows, set against those around it that come from the same line. */
function describe(row: Row, index: number, all: Row[]): string {
  const { views, place, count } = row;
  const isRelated = (other: Row | undefined): other is Row => other !== undefined && isSamePlace(other.place, place);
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
export function printHistory({ rows, omitted, gapIndex }: Seen, hasFakeTime: boolean): string {
  const cells = rows.map((row, index) => ({
    when: formatDuration(hasFakeTime ? row.fakeAt : row.at),
    count: `×${row.count}`,
    what: describe(row, index, rows),
  }));
  const width = Math.max(...cells.map(({ count }) => count.length));
  const lines = cells.map(({ when, count, what }) => `${when.padStart(9)}  ${count.padEnd(width)}  ${what}`);
  if (omitted > 0) lines.splice(gapIndex, 0, `${'…'.padStart(9)}  ${plural(omitted, 'more change')}`);
  return [`Seen, oldest first${hasFakeTime ? ' (fake time)' : ''}:`, ...lines].join('\n');
}
