import { currentExpect } from '../options/defaults.js';
import { isBytes } from '../platform/bytes.js';
import { callToString, hasMethod, isError, isObject, isPlainObject, kindOf, read } from '../platform/kinds.js';
import type { Like } from './types.js';

/** Marks what `like(…)` returns, in a way that holds for every loaded copy of the package. */
export const LIKE = Symbol.for('expect-eventually.like');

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

/** Whether `fn` makes a pattern when it is called, as `expect.anything` does. */
export function isPatternMaker(fn: unknown): boolean {
  const expect = currentExpect();
  return fn === read(expect, 'anything') || fn === read(expect, 'any');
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

/** What is directly inside a part of a pattern. */
export function contentsOf(part: unknown, entersInstances = true): unknown[] {
  if (!isObject(part)) return [];
  if (hasMethod(part, 'asymmetricMatch')) {
    const hasItems = /^Array(Not)?Containing$|^(Not)?ArrayOf$/.test(nameOfMatcher(part));
    const key = hasItems ? 'sample' : keyOfContents(part);
    return key ? [read(part, key)] : [];
  }
  if (kindOf(part) === 'Map' || kindOf(part) === 'Set') return [...(part as unknown as Iterable<unknown>)];
  if (!Array.isArray(part) && !isPlainObject(part) && (!entersInstances || isBytes(part))) return [];
  const keys = Reflect.ownKeys(part).filter((key) => Object.prototype.propertyIsEnumerable.call(part, key));
  return (isError(part) ? [...keys, 'cause'] : keys).map((key) => read(part, key));
}

/** Everything in a pattern, at any depth. Each object is entered once, however often the pattern links to it. */
export function partsOf(pattern: unknown, entersInstances = false): unknown[] {
  const parts = new Set([pattern]);
  for (const part of parts) {
    for (const inner of contentsOf(part, entersInstances)) parts.add(inner);
  }
  return [...parts];
}
