import { hasMethod, isObject, kindOf } from '../platform/kinds.js';
import { fullSizes, Printed, textOf } from './copy.js';
import { pathTo, printBriefly } from './print.js';

// Looked up once, because each use of a global is costly in Jest's sandbox.
const { isArray } = Array;
const { is, getPrototypeOf } = Object;
const { ownKeys } = Reflect;
const PLAIN = Object.prototype;

/** A copy's items, for the kinds whose state is not in fields. */
function itemsOf(copy: object): unknown[] | undefined {
  if (isArray(copy)) return copy as unknown[];
  if (getPrototypeOf(copy) === PLAIN) return undefined;
  if (copy instanceof Printed) return [copy.text, copy.source];
  if (copy instanceof Map || copy instanceof Set) return [...(copy as Iterable<unknown>)];
  if (kindOf(copy) === 'Date') return [Number(copy)];
  return kindOf(copy) === 'RegExp' ? [(copy as RegExp).toString()] : undefined;
}

/** Whether two copies read the same. A fresh closure of the same name is no change. */
export function isSameCopy(a: unknown, b: unknown, open: object[] = []): boolean {
  if (typeof a === 'function' && typeof b === 'function') return a.name === b.name;
  // An asymmetric matcher is kept, not copied.
  if (!isObject(a) || !isObject(b) || typeof a.asymmetricMatch === 'function') return is(a, b);
  // Two cycles are the same if they lead back to the same level.
  const level = open.indexOf(a);
  if (level >= 0) return open[level + 1] === b;
  if (a.constructor?.name !== b.constructor?.name) return false;

  open.push(a, b);
  const [items, others] = [itemsOf(a), itemsOf(b)];
  const keys = items ? [] : ownKeys(a);
  const isSame = items
    ? items.length === others?.length && items.every((item, i) => isSameCopy(item, others[i], open))
    : keys.length === ownKeys(b).length && keys.every((key) => key in b && isSameCopy(a[key], b[key], open));
  open.length -= 2;
  return isSame;
}

/** Stands for a field or an item that is not there. */
export const ABSENT = new Printed('(absent)');

export interface Change {
  path: string;
  before: unknown;
  after: unknown;
}

/** The parts of a copy by their paths, if it has parts. */
function partsByPath(copy: unknown, path: string): Map<string, unknown> | undefined {
  if (!isObject(copy) || copy instanceof Printed || hasMethod(copy, 'asymmetricMatch')) return undefined;
  if (['Date', 'RegExp'].includes(kindOf(copy))) return undefined;
  const fullSize = fullSizes.get(copy);
  const isList = Array.isArray(copy) || copy instanceof Set;
  let parts: [string, unknown][];
  if (isList) parts = [...(copy as Iterable<unknown>)].map((item, index) => [pathTo(path, index), item]);
  else if (copy instanceof Map) parts = [...copy].map(([key, item]) => [`${path}[${printBriefly(key)}]`, item]);
  else parts = Reflect.ownKeys(copy).map((key) => [pathTo(path, key), copy[key]]);
  // The last part of a copy that was cut is the note that says so.
  if (fullSize !== undefined) parts.pop();
  if (isList || copy instanceof Map) {
    parts.unshift([pathTo(path, Array.isArray(copy) ? 'length' : 'size'), fullSize ?? parts.length]);
  }
  return new Map(parts);
}

/** The innermost paths at which two copies differ. */
export function changesBetween(before: unknown, after: unknown, path = '', open: unknown[] = []): Change[] {
  if (open.includes(after) || isSameCopy(before, after)) return [];
  const [old, now] = [partsByPath(before, path), partsByPath(after, path)];
  if (!old || !now || (before as object).constructor?.name !== (after as object).constructor?.name) {
    return [{ path, before, after }];
  }
  // A key that is missing from a copy that was cut may still be in the value, so it is no change.
  const isKnown = (parts: Map<string, unknown>, copy: unknown, key: string): boolean =>
    parts.has(key) || !fullSizes.has(copy as object);
  const read = (parts: Map<string, unknown>, key: string): unknown => (parts.has(key) ? parts.get(key) : ABSENT);
  return [...new Set([...now.keys(), ...old.keys()])]
    .filter((key) => isKnown(old, before, key) && isKnown(now, after, key))
    .flatMap((key) => changesBetween(read(old, key), read(now, key), key, [...open, after]));
}

/** The characters that are shown on each side of a change in a text. */
const CONTEXT = 20;

/** How many characters two texts share at their start and at their end. A word or a tag is never split. */
function sharedEnds(old: string, now: string, isBoundary: (text: string, at: number) => boolean): [number, number] {
  let start = 0;
  while (start < old.length && old[start] === now[start]) start++;
  const earliest = Math.max(0, start - 10 * CONTEXT);
  while (start > earliest && !(isBoundary(old, start) && isBoundary(now, start))) start--;
  const room = Math.min(old.length, now.length) - start;
  let end = 0;
  while (end < room && old.at(-1 - end) === now.at(-1 - end)) end++;
  const least = Math.max(0, end - 10 * CONTEXT);
  while (end > least && !isBoundary(now, now.length - end)) end--;
  return [start, end];
}

const isAtTag = (text: string, at: number): boolean => text[at] === '<';
const isAtWord = (text: string, at: number): boolean =>
  !/^[\w\uD800-\uDBFF][\w\uDC00-\uDFFF]$/.test(text.slice(at - 1, at + 1));

/** What was added to a text (`+`), what was taken from it (`-`), or else the part that is new. */
export function printTextChange(before: unknown, after: unknown): string | undefined {
  const [old, now] = [textOf(before), textOf(after)];
  if (old === undefined || now === undefined || old === now) return undefined;
  const isMarkup = after instanceof Printed && after.source === 'markup';
  const print = (text: string): string =>
    printBriefly(after instanceof Printed ? new Printed(text, after.source) : text);
  // A short line is best read whole.
  if (now.length <= 3 * CONTEXT && !old.includes('\n')) return undefined;
  if (old !== '' && now.startsWith(old)) return `+ ${print(now.slice(old.length))}`;

  const [start, end] = sharedEnds(old, now, isMarkup ? isAtTag : isAtWord);
  if (start + end === 0) return undefined;
  const [gone, added] = [old.slice(start, old.length - end), now.slice(start, now.length - end)];
  if (gone === '') return `+ ${print(added)}`;
  if (added === '') return `- ${print(gone)}`;
  const from = isMarkup ? start : Math.max(0, start - CONTEXT);
  const to = isMarkup ? now.indexOf('>', now.length - end) + 1 || now.length : now.length - end + CONTEXT;
  return print(`${from > 0 ? '…' : ''}${now.slice(from, to)}${to < now.length ? '…' : ''}`);
}
