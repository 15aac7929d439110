import { hasMethod, isObject, isPlainObject, kindOf, read, textOf } from '../platform/kinds.js';

/** Marks what `like(…)` returns, in a way that holds for every loaded copy of the package. */
export const LIKE = Symbol.for('expect-eventually.like');

/** Returns what to put in place of one part of a pattern, or the part itself to look inside it. */
export type Replace = (part: unknown, isInLike: boolean) => unknown;

/** The runners' asymmetric matchers whose `sample` is compared by equality. */
const CONTAINERS = /^(Object|Array)(Not)?Containing$|^(Not)?ArrayOf$/;

/** An asymmetric matcher of our own, which prints as `text`. */
export function matcherOf(text: string, asymmetricMatch: (value: unknown) => boolean): object {
  return { $$typeof: Symbol.for('jest.asymmetricMatcher'), asymmetricMatch, toAsymmetricMatcher: () => text };
}

/** The name of an asymmetric matcher, such as `'ObjectContaining'`. */
export function nameOfMatcher(part: unknown): string {
  return hasMethod(part, 'asymmetricMatch') ? (textOf(part) ?? '') : '';
}

function keysOf(part: object): string[] {
  if (Array.isArray(part) || (isPlainObject(part) && !('asymmetricMatch' in part))) return Object.keys(part);
  if (read(part, LIKE)) return ['part'];
  return CONTAINERS.test(nameOfMatcher(part)) ? ['sample'] : [];
}

/** `pattern` with some of its parts replaced, at any depth. The pattern itself is never changed. */
export function rewrite(pattern: unknown, replace: Replace, isInLike = false, outer: object[] = []): unknown {
  const replaced = replace(pattern, isInLike);
  if (!Object.is(replaced, pattern) || !isObject(pattern) || outer.includes(pattern)) return replaced;
  const isInside = isInLike || read(pattern, LIKE) === true;
  const visit = (part: unknown): unknown => rewrite(part, replace, isInside, outer);
  outer.push(pattern);
  const kind = kindOf(pattern);
  const result =
    kind === 'Map' || kind === 'Set' ? rewriteItems(pattern as never, visit) : rewriteFields(pattern, visit);
  outer.pop();
  return result;
}

function rewriteItems(collection: Map<unknown, unknown> | Set<unknown>, visit: (part: unknown) => unknown): unknown {
  const before = [...collection.values()];
  const after = before.map(visit);
  if (after.every((item, index) => Object.is(item, before[index]))) return collection;
  return 'add' in collection ? new Set(after) : new Map([...collection.keys()].map((key, i) => [key, after[i]]));
}

function rewriteFields(original: Record<PropertyKey, unknown>, visit: (part: unknown) => unknown): unknown {
  let copy: object | undefined;
  for (const key of keysOf(original)) {
    const part = read(original, key);
    const value = visit(part);
    if (Object.is(value, part)) continue;
    copy ??= Array.isArray(original)
      ? [...(original as unknown[])]
      : Object.assign(Object.create(Object.getPrototypeOf(original) as object) as object, original);
    Object.defineProperty(copy, key, { value, enumerable: true });
  }
  return copy ?? original;
}
