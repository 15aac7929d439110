import { isSameCopy } from '../print/compare.js';
import { type Gap, shorten } from '../print/copy.js';
import { oneLine, plural, printBriefly, printCopy, stripColour } from '../print/print.js';
import { Printed, textOf } from '../print/printed.js';
import { ABSENT, type Change, changesBetween } from './changes.js';
import { printTextChange } from './text-change.js';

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

function printWhole({ kind, message, copy, brief }: View): string {
  if (message !== undefined) return oneLine(shorten(message, 200));
  const print = (value: unknown): string => (brief === undefined ? printBriefly(value) : printCopy(value));
  if (kind === 'whole') return print(brief ?? copy);
  const fields = Object.entries((brief ?? copy) as object).map(([path, value]) => `${path}: ${print(value)}`);
  return oneLine(shorten(fields.join(', '), 400));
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

function isCut(whole: string): boolean {
  return /… \(?\d+ more/.test(whole);
}

function isShort(whole: string): boolean {
  return whole.length <= SHORT && !isCut(whole);
}

/** Shows why `view` differs from the one before it. */
export function printRow(view: View, before: View): string {
  const whole = printWhole(view);
  const changes = changesOf(before, view);
  const isTelling = whole !== printWhole(before);
  const isLog = changes.some((change) => textOf(change.before)?.includes('\n'));
  const fits = view.message === undefined ? isShort(whole) && !isLog : !isCut(whole);
  if (changes.length === 0 || (isTelling && fits)) return whole;
  const what = printChanges(changes, ({ before, after }) => printTextChange(before, after) ?? printBriefly(after));
  return view.message !== undefined && !isTelling ? `the same error, with ${what}` : what;
}

/** Shows how the parts that go on to change began. */
export function printFirstRow(view: View, later: View[]): string {
  const whole = printWhole(view);
  if (view.message !== undefined || isShort(whole)) return whole;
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
