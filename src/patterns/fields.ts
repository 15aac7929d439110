import { hasMethod, isObject, isPlainObject } from '../platform/kinds.js';
import { pathTo } from '../report/print.js';
import { fieldsAskedBy, isLike } from './parts.js';

/** Of a pattern with more fields than this, the whole value is followed. It also ends a circular pattern. */
const MOST_FIELDS = 100;

type Fields = Record<string, unknown>;

/** The keys by which `pattern` looks into `value`, unless it is the whole of `value` that counts. */
function keysOf(pattern: unknown, value: Fields, isPartial: boolean): string[] | undefined {
  if (Array.isArray(pattern)) {
    const fits = Array.isArray(value) && value.length === pattern.length && pattern.length <= MOST_FIELDS;
    return fits ? Object.keys(pattern) : undefined;
  }
  if (!isPlainObject(pattern) || hasMethod(pattern, 'asymmetricMatch')) return undefined;
  const keys = Object.keys(pattern);
  if (isPartial) return keys.every((key) => key in value) ? keys : undefined;
  // Only a nested part can leave anything out, and listing the keys of a huge value is dear.
  const isNested = keys.some((key) => isObject(pattern[key]));
  return isNested && Object.keys(value).every((key) => key in pattern) ? keys : undefined;
}

/** The parts of `value` that the patterns name, by their paths. Nothing, if one of them looks at all of it. */
export function namedFields(patterns: readonly unknown[], value: unknown): Fields | undefined {
  if (!isObject(value)) return undefined;
  const fields: [string, unknown][] = [];
  let visits = 0;

  /** Says whether it left anything out. */
  const visit = (pattern: unknown, item: unknown, path: string, isInLike: boolean): boolean => {
    if (++visits > MOST_FIELDS) return false;
    const part = fieldsAskedBy(pattern);
    const shape = (part ?? pattern) as Fields;
    const keys = isObject(item) ? keysOf(shape, item, isInLike || part !== undefined) : undefined;
    if (!keys?.length) {
      fields.push([path, item]);
      return false;
    }
    const isDeep = part ? isLike(pattern) : isInLike;
    const inner = keys.map((key) => visit(shape[key], (item as Fields)[key], pathTo(path, key), isDeep));
    return part !== undefined || inner.includes(true);
  };

  try {
    const isPartial = patterns.every((pattern) => visit(pattern, value, '', false));
    return isPartial && visits <= MOST_FIELDS ? Object.fromEntries(fields) : undefined;
  } catch {
    // A getter threw.
    return undefined;
  }
}
