import { hasMethod, isObject, kindOf } from '../platform/kinds.js';
import { isSameCopy } from '../print/compare.js';
import { fullSizes } from '../print/copy.js';
import { pathTo } from '../print/path.js';
import { printBriefly } from '../print/print.js';
import { Printed } from '../print/printed.js';

/** Stands for a field or an item that is not there. */
export const ABSENT = new Printed('(absent)');

export interface Change {
  path: string;
  before: unknown;
  after: unknown;
}

/** The parts of a copy by their paths, if it has parts. */
function partsOf(copy: unknown, path: string): Map<string, unknown> | undefined {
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
  const [old, now] = [partsOf(before, path), partsOf(after, path)];
  if (!old || !now || (before as object).constructor?.name !== (after as object).constructor?.name) {
    return [{ path, before, after }];
  }
  // What one copy had no room for has neither come nor gone.
  const isKnown = (parts: Map<string, unknown>, copy: unknown, key: string): boolean =>
    parts.has(key) || !fullSizes.has(copy as object);
  const read = (parts: Map<string, unknown>, key: string): unknown => (parts.has(key) ? parts.get(key) : ABSENT);
  return [...new Set([...now.keys(), ...old.keys()])]
    .filter((key) => isKnown(old, before, key) && isKnown(now, after, key))
    .flatMap((key) => changesBetween(read(old, key), read(now, key), key, [...open, after]));
}
