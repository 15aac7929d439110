import { isBytes } from '../platform/bytes.js';
import { callToString, hasMethod, isError, isObject, isPlainObject, kindOf, read } from '../platform/kinds.js';
import { once } from '../platform/shared.js';
import type { Asymmetric, Like } from './types.js';

/** Marks what `like(…)` returns, in a way that holds for every loaded copy of the package. */
export const LIKE = Symbol.for('expect-eventually.like');

/** The key of a matcher's contents, which stand for the same value as the matcher does. */
const SAME_VALUE = Symbol('same value');
/** The key of an item whose place is open, as in a `Set` or in `expect.arrayContaining`. */
const ANY_ITEM = Symbol('any item');

/** Something inside a pattern, and where it stands. */
export interface Part {
  value: unknown;
  key: unknown;
  holder: Part | undefined;
}

export function isLike(value: unknown): value is Like<unknown> {
  return isObject(value) && LIKE in value;
}

export function isRegExp(value: unknown): value is RegExp {
  return typeof value === 'object' && kindOf(value) === 'RegExp';
}

/** The name of an asymmetric matcher, such as `'ObjectContaining'`. */
export function nameOfMatcher(part: unknown): string {
  return hasMethod(part, 'asymmetricMatch') ? (callToString(part) ?? '') : '';
}

/** True for the runner's own `expect.stringContaining` and `expect.stringMatching`. */
export function isTextMatcher(part: unknown): part is Asymmetric {
  return /^String(Containing|Matching)$/.test(nameOfMatcher(part));
}

/** The field in which `like` or `expect.objectContaining`, also a negated one, keeps the object that it was given. */
export function keyOfContents(part: unknown): string | false {
  return isLike(part) ? 'part' : /^Object(Not)?Containing$/.test(nameOfMatcher(part)) && 'sample';
}

/** The fields that `like(…)` or `expect.objectContaining(…)` asks for. */
export function fieldsAskedBy(pattern: unknown): Record<string, unknown> | undefined {
  const key = keyOfContents(pattern);
  return key && !read(pattern, 'inverse') ? (read(pattern, key) as Record<string, unknown>) : undefined;
}

function entriesOf(part: Record<PropertyKey, unknown>, entersInstances: boolean): [key: unknown, value: unknown][] {
  if (hasMethod(part, 'asymmetricMatch')) {
    const key = keyOfContents(part);
    if (key) return [[SAME_VALUE, read(part, key)]];
    const hasItems = /^Array(Not)?Containing$|^(Not)?ArrayOf$/.test(nameOfMatcher(part));
    return hasItems ? [read(part, 'sample')].flat().map((item) => [ANY_ITEM, item]) : [];
  }
  if (kindOf(part) === 'Map') return [...(part as unknown as Map<unknown, unknown>)];
  if (kindOf(part) === 'Set') return [...(part as unknown as Set<unknown>)].map((item) => [ANY_ITEM, item]);
  if (!Array.isArray(part) && !isPlainObject(part) && (!entersInstances || isBytes(part))) return [];
  const keys = Reflect.ownKeys(part).filter((key) => Object.prototype.propertyIsEnumerable.call(part, key));
  return (isError(part) ? [...keys, 'cause'] : keys).map((key) => [key, read(part, key)]);
}

/** Everything in a pattern, at any depth. Each object is entered once, however often the pattern links to it. */
export function partsOf(pattern: unknown, entersInstances = false): Part[] {
  const parts: Part[] = [{ value: pattern, key: SAME_VALUE, holder: undefined }];
  const entered = new Set<object>();
  for (const holder of parts) {
    if (!isObject(holder.value) || entered.has(holder.value)) continue;
    entered.add(holder.value);
    for (const [key, value] of entriesOf(holder.value, entersInstances)) parts.push({ value, key, holder });
  }
  return parts;
}

function itemsAt(value: unknown, key: unknown): unknown[] {
  if (key === SAME_VALUE) return [value];
  if (key === ANY_ITEM) return Array.isArray(value) || kindOf(value) === 'Set' ? [...(value as unknown[])] : [];
  if (kindOf(value) === 'Map') return [(value as Map<unknown, unknown>).get(key)];
  return isObject(value) ? [read(value, key as PropertyKey)] : [];
}

/** A part of a pattern, and what a value has at its place. In a `Set`, that is every member. */
export interface Place extends Part {
  found: unknown[];
}

/** Walks a pattern beside `whole`. Of an object that the pattern links to again, only its own fields are taken again. */
export function placesIn(pattern: unknown, whole: unknown): Place[] {
  const toEnter: Place[] = [{ value: pattern, key: SAME_VALUE, holder: undefined, found: [whole] }];
  const places = [...toEnter];
  const entered = new Set<object>();
  for (const holder of toEnter) {
    const items = holder.found.filter((item) => isObject(item) && item !== holder.value);
    if (!isObject(holder.value) || items.length === 0) continue;
    const isNew = !entered.has(holder.value);
    entered.add(holder.value);
    const members = once(() => items.flatMap((item) => itemsAt(item, ANY_ITEM)));
    // The fields of a DOM node or a spy are not what a pattern asks for.
    for (const [key, value] of entriesOf(holder.value, kindOf(holder.value) === 'Object')) {
      const found = key === ANY_ITEM ? members() : items.flatMap((item) => itemsAt(item, key));
      const place = { value, key, holder, found };
      places.push(place);
      if (isNew && isObject(value)) toEnter.push(place);
    }
  }
  return places;
}
