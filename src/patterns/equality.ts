import { currentExpect } from '../options/defaults.js';
import { applyBunMatcher } from '../platform/bun.js';
import { haveSameBytes, isBytes } from '../platform/bytes.js';
import { callToString, hasMethod, isError, isObject, isPlainObject, kindOf, read } from '../platform/kinds.js';
import { expectUtils } from '../platform/libraries.js';
import { isDomNode } from '../report/built-ins.js';
import { customTesters, type EqualityTester, isVitest } from '../scope/expect-state.js';
import { contentsOf, nameOfMatcher, partsOf } from './parts.js';

/** What a runner's `toEqual` and `toMatchObject` are made of. */
interface Context {
  equals: (a: unknown, b: unknown, testers: EqualityTester[]) => boolean;
  utils: {
    iterableEquality: EqualityTester;
    subsetEquality: EqualityTester;
    diff?(a: unknown, b: unknown, options: object): string | undefined;
  };
}

const contexts = new WeakMap<object, Context | undefined>();

/** What the runner gives a matcher as `this`. Its asymmetric matchers hand that out where no matcher is running. */
function findContext(): Context | undefined {
  const expect = currentExpect();
  if (!hasMethod(expect, 'anything')) return undefined;
  if (!contexts.has(expect)) {
    const matcher = expect.anything();
    const context = hasMethod(matcher, 'getMatcherContext') ? matcher.getMatcherContext() : undefined;
    contexts.set(expect, context as Context | undefined);
  }
  return contexts.get(expect);
}

/** The runner's own equality, or Jest's where there is no runner. */
export function runnerEquality(): Context {
  return findContext() ?? { equals: expectUtils().equals, utils: expectUtils() };
}

/** Vitest's own diff knows whether the terminal has colour, which a worker cannot tell. */
export function runnerDiff(expected: unknown, received: unknown): string | undefined {
  return isVitest() ? findContext()?.utils.diff?.(expected, received, { expand: false }) : undefined;
}

/** Where we are stricter: some runners take two errors of another realm, or `[]` and `[undefined]`, for equal. */
const stricterThanRunners: EqualityTester = (a, b) => {
  if (isError(a) && isError(b) && a.message !== b.message) return false;
  return Array.isArray(a) && Array.isArray(b) && a.length !== b.length ? false : undefined;
};

/** `toMatchObject` would follow every path through a linked object, even to compare it with itself. */
const sameObject: EqualityTester = (a, b) => (a === b && isObject(a) ? true : undefined);

/** Whether the runner may try `part` on several values, and go on after one of them has failed. */
const hasChoices = (part: unknown): boolean => hasMethod(part, 'has') || /Array|^Object/.test(nameOfMatcher(part));

/** The parts of a pattern that are inside none with choices, so that a difference in one ends the comparison. */
function decisivePartsOf(pattern: unknown): Set<unknown> {
  const parts = partsOf(pattern, true);
  const tried = new Set(
    partsOf(
      parts.filter(hasChoices).map((part) => contentsOf(part)),
      true,
    ),
  );
  return new Set(parts.filter((part) => !tried.has(part)));
}

/**
 * The runners follow every path through a linked pattern. But a decisive part that meets a value for a second time
 * is equal to it, or is still being compared with it.
 */
function onlyOnce(pattern: unknown): EqualityTester {
  const met = new Map<object, unknown>();
  let decisive: Set<unknown> | undefined;
  return (value, part) => {
    if (!isObject(part) || !isObject(value) || value === part) return undefined;
    if (met.get(part) !== value) return void met.set(part, value);
    return (decisive ??= decisivePartsOf(pattern)).has(part) || undefined;
  };
}

/** The runners compare bytes one by one, and inside `toMatchObject` only as far as the shorter side goes. */
const wholeBytes: EqualityTester = (a, b, testers) => {
  if (!isBytes(a) || !isBytes(b)) return undefined;
  if (kindOf(a) !== kindOf(b)) return false;
  if (!haveSameBytes(a, b)) return false;
  if (a.byteLength === 0 || !hasMethod(a, 'subarray') || !hasMethod(b, 'subarray')) return undefined;
  // Whether a `Buffer` equals a `Uint8Array` is for the runner to say.
  return runnerEquality().equals(a.subarray(0, 0), b.subarray(0, 0), testers);
};

export function isEmptyObject(value: unknown): boolean {
  if (!isObject(value)) return false;
  // Every part of a pattern is asked this, and listing all of its keys would be slow.
  for (const key in value) if (key) return false;
  return isPlainObject(value) && Reflect.ownKeys(value).length === 0;
}

function isFieldless(value: unknown): value is object {
  return isObject(value) && !isPlainObject(value) && !Array.isArray(value) && Object.keys(value).length === 0;
}

/** Their fields and getters leave out what matters. So do those of a `Request` or a `Response`. */
function isBlobOrEvent(value: unknown): boolean {
  return hasMethod(value, 'arrayBuffer') || hasMethod(value, 'stopImmediatePropagation');
}

/** The kinds whose content the runners read. */
const KNOWN_KINDS = /^(Date|RegExp|Error|Number|String|Boolean|BigInt)$/;

/** Whether the runners would take `value` for equal to any other of its kind. */
function hidesContent(value: unknown): value is object {
  if (!isObject(value) || Symbol.iterator in value || isPlainObject(value)) return false;
  if (isBlobOrEvent(value)) return true;
  const kind = kindOf(value);
  if (!isFieldless(value) || KNOWN_KINDS.test(kind) || isBytes(value) || isDomNode(value)) return false;
  return kind !== 'Object' || Object.getOwnPropertySymbols(value).length === 0;
}

/** All that such an object shows of its content: its text, or else the getters of a user's class. */
function contentOf(value: object): unknown[] {
  if (isBlobOrEvent(value)) return [];
  if (hasMethod(value, 'toJSON')) return [value.toJSON()];
  const content: unknown[] = [];
  let link = Object.getPrototypeOf(value) as object;
  for (; link && Object.getPrototypeOf(link); link = Object.getPrototypeOf(link) as object) {
    if (Object.hasOwn(link, 'toString')) return [callToString(value)];
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(link))) {
      if ('get' in descriptor) content.push(read(value, key));
    }
  }
  return kindOf(value) === 'Object' ? content : [];
}

export function showsNothing(value: unknown): boolean {
  return hidesContent(value) && contentOf(value).length === 0;
}

/** An object that shows nothing of its content matches only itself. */
const hiddenContent: EqualityTester = (value, part) => {
  if (!isObject(part)) return undefined;
  if (!hidesContent(part)) return isEmptyObject(part) && hidesContent(value) ? false : undefined;
  if (value === part) return true;
  if ([value, part].some((side) => hasMethod(side, 'asymmetricMatch'))) return undefined;
  const content = hidesContent(value) && kindOf(value) === kindOf(part) ? contentOf(part) : [];
  return content.length > 0 && isEqual(contentOf(value as object), content) ? undefined : false;
};

/** `toMatchObject` looks for the fields of the part in the value. A `URL` or `{}` has none, and would match anything. */
const wholeIfFieldless: EqualityTester = (value, part) => {
  const isWhole = isBytes(part) ? !isBytes(value) : isEmptyObject(part) || (isFieldless(part) && !isError(part));
  if (!isWhole || [value, part].some((side) => hasMethod(side, 'asymmetricMatch'))) return undefined;
  return isEqual(value, part);
};

function testersFor(pattern: unknown, { iterableEquality }: Context['utils']): EqualityTester[] {
  return [applyBunMatcher, onlyOnce(pattern), stricterThanRunners, wholeBytes, hiddenContent, iterableEquality];
}

/** As `toEqual`. */
export function isEqual(value: unknown, expected: unknown): boolean {
  const { equals, utils } = runnerEquality();
  return equals(value, expected, [...customTesters(), ...testersFor(expected, utils)]);
}

/** As `toMatchObject`. */
export function hasPart(value: unknown, part: unknown): boolean {
  const { equals, utils } = runnerEquality();
  const forWholes = [...customTesters(), sameObject, ...testersFor(part, utils)];
  return equals(value, part, [...forWholes, wholeIfFieldless, utils.subsetEquality]);
}

/**
 * Runs `compare` with one more equality tester. The tester joins the runner's own list for that time, because that list
 * is all that Jest's `expect.objectContaining` and `expect.arrayContaining` use.
 */
export function withTester<T>(tester: EqualityTester, compare: () => T): T {
  const testers = customTesters();
  testers.push(tester);
  try {
    return compare();
  } finally {
    testers.splice(testers.lastIndexOf(tester), 1);
  }
}
