import { KINDS } from '../options/kinds.js';
import { readOptions } from '../options/readers.js';
import { type Settings, VALUE_OPTIONS } from '../options/settings.js';
import { decoded, isBytes } from '../platform/bytes.js';
import { isConstructor, isPlainObject, kindOf } from '../platform/kinds.js';
import { shared } from '../platform/shared.js';
import { callsOf } from '../platform/spies.js';
import { printBriefly } from '../report/print.js';
import { misuse } from '../report/usage.js';
import type { EqualityTester } from '../scope/expect-state.js';
import { isEqual, withTester } from './equality.js';
import { isLike, isRegExp, isTextMatcher, nameOfMatcher, type Part, placesIn } from './parts.js';
import type { TextTests } from './text-tests.js';
import { isPatternMaker } from './unfinished.js';

// A pattern with a slip in it matches nothing, so a negative wait would pass. It fails instead, and names the slip.

const PREDICATE =
  'A function inside a pattern is compared by identity, and is not called. ' +
  'Make the whole pattern a function: (job) => job.rows > 0, not like({ rows: (rows) => rows > 0 }).';

const BYTES =
  'The pattern is for text, but these are bytes. Decode them first: with String(bytes), or in a mailbox ' +
  'with { lines: true } or { map: String }.';

/** The messages that a mailbox made out of the arguments of a call or an event. */
const argumentLists = shared('argument-lists', () => new WeakSet<object>());

export function asArgumentList(args: unknown[]): unknown[] {
  argumentLists.add(args);
  return args;
}

export function slipError(advice: string | undefined, value: unknown): Error | undefined {
  return advice ? misuse(`A slip in the pattern hides a match with ${printBriefly(value)}. ${advice}`) : undefined;
}

/** Whether a function inside a pattern has the shape of a test for `value`, which it can never equal. */
function isShapedAsTest({ value: part, key, holder }: Part, value: unknown): boolean {
  const fn = part as (value: unknown) => unknown;
  if (value === undefined || value === null || typeof value === 'function' || callsOf(fn)) return false;
  if (isPatternMaker(fn)) return true;
  if (isConstructor(fn) || fn === Boolean) return Object(value) instanceof fn;
  // A function that is written in place takes the name of its key. In a list or a `Map` it gets none.
  const getsNoName = typeof key !== 'string' || /^\d+$/.test(key) || kindOf(holder?.value) === 'Map';
  return fn.length > 0 && (fn.name === key || (getsNoName && fn.name === ''));
}

const isText = (part: unknown): boolean => typeof part === 'string' || isRegExp(part);

/** The runners' asymmetric matchers put the pattern first. */
const decoding: EqualityTester = (a, b) =>
  (isBytes(a) && isText(b)) || (isText(a) && isBytes(b)) ? isEqual(decoded(a), decoded(b)) : undefined;

/** Runs `compare` while bytes count as their text. A matcher for text asks no tester, so it is given the text itself. */
function withBytesDecoded<T>(parts: Part[], compare: () => T): T {
  const matchers = new Set(parts.map(({ value }) => value).filter(isTextMatcher));
  for (const matcher of matchers) {
    const match = matcher.asymmetricMatch.bind(matcher);
    Reflect.set(matcher, 'asymmetricMatch', (value: unknown) => match(decoded(value)));
  }
  try {
    return withTester(decoding, compare);
  } finally {
    for (const matcher of matchers) Reflect.deleteProperty(matcher, 'asymmetricMatch');
  }
}

function adviceOnBytes(pattern: unknown, value: unknown, textTests: TextTests): string | undefined {
  const readings = argumentLists.has(value as object) ? [value, ...(value as unknown[])] : [value];
  const hidesMatch = (item: unknown): boolean => {
    const texts = placesIn(pattern, item).filter(({ value: part }) => isText(part) || isTextMatcher(part));
    // The members of a `Set` share one list.
    const hasBytes = [...new Set(texts.map(({ found }) => found))].some((found) => found.some(isBytes));
    return hasBytes && textTests.applyTo(() => withBytesDecoded(texts, () => isEqual(item, pattern)));
  };
  return readings.some(hidesMatch) ? BYTES : undefined;
}

/** For a pattern that is not a list, and fits one of the arguments that `message` is made of. */
function adviceOnArgumentList(pattern: unknown, message: unknown, textTests: TextTests): string | undefined {
  if (!Array.isArray(message) || !argumentLists.has(message)) return undefined;
  if (Array.isArray(isLike(pattern) ? pattern.part : pattern) || nameOfMatcher(pattern).includes('Array')) {
    return undefined;
  }
  const index = textTests.applyTo(() => message.findIndex((argument) => isEqual(argument, pattern)));
  if (index < 0) return undefined;
  const list = message.map((_, i) => (i === index ? printBriefly(pattern) : 'expect.anything()'));
  return `This message is a list of arguments, so its pattern is a list too: [${list.join(', ')}].`;
}

/** The advice for a value that has just failed to match, if a slip is why. It calls no function of the pattern. */
export function adviceOnSlip(
  pattern: unknown,
  value: unknown,
  textTests: TextTests,
  isMeantAsItself: (part: Part) => boolean = () => false,
): string | undefined {
  const advice = adviceOnBytes(pattern, value, textTests) ?? adviceOnArgumentList(pattern, value, textTests);
  if (advice) return advice;
  const functions = placesIn(pattern, value).filter(
    (part) => typeof part.value === 'function' && !isMeantAsItself(part),
  );
  return functions.some((part) => part.found.some((item) => isShapedAsTest(part, item))) ? PREDICATE : undefined;
}

/** Whether `pattern` would be valid as the options of some wait. */
export function isOptionsLike(pattern: unknown): boolean {
  // On its own, `message` is far more often a field than an option.
  if (!isPlainObject(pattern) || Object.keys(pattern).every((key) => key === 'message')) return false;
  const names = [...VALUE_OPTIONS, 'duration'];
  try {
    return Object.keys(pattern).every((key) => names.includes(key)) && Boolean(readOptions(pattern, names));
  } catch {
    return false;
  }
}

const MISPLACED =
  'This pattern looks like options, which go after the pattern. ' +
  'With no pattern, use toEventuallyPass(options) or assertConsistently(block, options) for a block. ' +
  'For any message, put undefined first, as in refuteReceive(mailbox, undefined, options).';

/**
 * Catches options in the pattern's place, and returns the hint for the wait's failure.
 * A negative wait would have no failure to put a hint in, so it refuses them.
 */
export function checkArgumentOrder([pattern, options]: unknown[], { kind }: Settings): () => string | undefined {
  const isMisplaced = options === undefined && isOptionsLike(pattern);
  if (isMisplaced && KINDS[kind].isNegative) {
    throw misuse(`${MISPLACED} If it is the pattern, pass {} as the options.`);
  }
  return () => (isMisplaced ? MISPLACED : undefined);
}
