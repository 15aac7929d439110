import { customTesters, type EqualityTester, isVitest } from '../assertions/expect-state.js';
import { currentExpect } from '../options/defaults.js';
import { isBunMatcher } from '../platform/bun.js';
import { hasMethod, isError, isObject, isPlainObject, kindOf, read, textOf } from '../platform/kinds.js';
import { expectUtils } from '../platform/libraries.js';
import { isDomNode } from '../print/built-ins.js';
import { matcherOf, rewrite } from './rewrite.js';

/** What a runner's `toEqual` and `toMatchObject` are made of. */
export interface Equality {
  equals: (a: unknown, b: unknown, testers: EqualityTester[]) => boolean;
  customTesters: EqualityTester[];
  utils: { iterableEquality: EqualityTester; subsetEquality: EqualityTester };
}

interface Context extends Equality {
  utils: Equality['utils'] & { diff(a: unknown, b: unknown, options: object): string | undefined };
}

const contexts = new WeakMap<object, Context | undefined>();

/** What the runner gives a matcher as `this`. Its asymmetric matchers hand that out where no matcher is running. */
function findContext(): Context | undefined {
  const expect = currentExpect();
  if (!hasMethod(expect, 'anything')) return undefined;
  if (!contexts.has(expect)) {
    const matcher = expect.anything();
    contexts.set(
      expect,
      hasMethod(matcher, 'getMatcherContext') ? (matcher.getMatcherContext() as Context) : undefined,
    );
  }
  return contexts.get(expect);
}

/** The runner's own equality, or Jest's where there is no runner. */
export function runnerEquality(): Equality {
  const { equals, utils } = findContext() ?? { equals: expectUtils().equals, utils: expectUtils() };
  return { equals, utils, customTesters: customTesters() };
}

/** Vitest's own diff knows whether the terminal has colour, which a worker cannot tell. */
export function runnerDiff(expected: unknown, received: unknown): string | undefined {
  return isVitest() ? findContext()?.utils.diff(expected, received, { expand: false }) : undefined;
}

function bytesOf(value: unknown): Uint8Array | undefined {
  const kind = typeof value === 'object' ? kindOf(value) : '';
  if (kind === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  if (kind !== 'DataView') return undefined;
  const { buffer, byteOffset, byteLength } = value as DataView;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Where we are stricter: some runners take any two buffers, two errors of another realm, or `[]` and `[undefined]` for equal. */
const tellApart: EqualityTester = (a, b) => {
  if (isError(a) && isError(b) && a.message !== b.message) return false;
  if (Array.isArray(a) && Array.isArray(b) && a.length !== b.length) return false;
  const [x, y] = [bytesOf(a), bytesOf(b)];
  return x && y && (x.length !== y.length || x.some((byte, i) => byte !== y[i])) ? false : undefined;
};

/** All that an object with no fields shows of itself: its text, or else the values of its class's getters. */
function stateOf(value: object): unknown {
  if (hasMethod(value, 'toJSON')) return value.toJSON();
  const state: unknown[] = [];
  let link = Object.getPrototypeOf(value) as object;
  for (; link && Object.getPrototypeOf(link); link = Object.getPrototypeOf(link) as object) {
    if (Object.hasOwn(link, 'toString')) return textOf(value);
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(link))) {
      if ('get' in descriptor) state.push(read(value, key));
    }
  }
  return state;
}

/** `toMatchObject` looks for the fields of the part in the value. A `URL` has none, and so would match anything. */
const wholeIfFieldless: EqualityTester = (value, part) => {
  if (!isObject(part) || isPlainObject(part) || Array.isArray(part) || isError(part)) return undefined;
  if ([value, part].some((side) => hasMethod(side, 'asymmetricMatch')) || Object.keys(part).length > 0) {
    return undefined;
  }
  if (isBunMatcher(part)) return undefined;
  // A RegExp that is a field of an instance is out of the reach of `withTextTests`.
  if (kindOf(part) === 'RegExp') return isMatch(value, part);
  if (!isObject(value) || kindOf(value) !== kindOf(part) || isPlainObject(value) || !isEqual(value, part)) return false;
  return isDomNode(part) || kindOf(part) === 'Date' || isEqual(stateOf(value), stateOf(part));
};

/** `pattern`, with each `RegExp` in it made to test a string. */
export function withTextTests(pattern: unknown): unknown {
  if (!isObject(pattern)) return pattern;
  return rewrite(pattern, (part, isInLike) => {
    if (isInLike || !isObject(part) || kindOf(part) !== 'RegExp') return part;
    const { source, flags } = part as unknown as RegExp;
    // A new one each time, so that no `lastIndex` is kept.
    const test = (value: unknown): boolean =>
      typeof value === 'string' ? new RegExp(source, flags).test(value) : isEqual(value, part);
    return matcherOf(`/${source}/${flags}`, test);
  });
}

/** Whether `value` matches a pattern that is not a function. */
export function isMatch(value: unknown, pattern: unknown): boolean {
  return isEqual(value, withTextTests(pattern));
}

/** As `toEqual`. */
export function isEqual(value: unknown, expected: unknown): boolean {
  const { equals, customTesters, utils } = runnerEquality();
  return equals(value, expected, [...customTesters, tellApart, utils.iterableEquality]);
}

/** Whether `value` matches `like(part)`. */
export function hasPart(value: unknown, part: unknown): boolean {
  const { equals, customTesters, utils } = runnerEquality();
  return equals(value, withTextTests(part), [
    ...customTesters,
    tellApart,
    utils.iterableEquality,
    wholeIfFieldless,
    utils.subsetEquality,
  ]);
}
