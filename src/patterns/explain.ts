import { isBytes } from '../platform/bytes.js';
import { hasMethod, isObject, isPlainObject, kindOf } from '../platform/kinds.js';
import { jestDiff } from '../platform/libraries.js';
import { Copier, PRINT, Printed, shorten } from '../report/copy.js';
import { bound, LARGE, LONGEST_TEXT, paragraphs, printBriefly, printPair, stripColour } from '../report/print.js';
import { hasPart, isEqual, runnerDiff } from './equality.js';
import { fieldsAskedBy, isLike, isRegExp } from './parts.js';

function isLongText(value: unknown): boolean {
  return typeof value === 'string' && shorten(value, LONGEST_TEXT) !== value;
}

function isWorthADiff(expected: unknown, received: unknown): boolean {
  if (typeof expected === 'string' && typeof received === 'string') {
    return expected.length + received.length > 200 || (expected + received).includes('\n');
  }
  if (expected instanceof Printed || received instanceof Printed) return false;
  return isObject(expected) && isObject(received) && Array.isArray(expected) === Array.isArray(received);
}

/** A diff of two values, or both of them on a line each where a diff would not help. */
function printDifference(expected: unknown, received: unknown): string {
  const pair = (): string => printPair(printBriefly(expected), received);
  const copiers = [new Copier(LARGE), new Copier(LARGE)] as const;
  let [a, b] = [copiers[0].copy(expected), copiers[1].copy(received)];
  const isCut = copiers.some(({ gap }) => gap === 'size') || [expected, received].some(isLongText);
  const note = isCut && 'Only a part of these values is compared here, so there may be more differences.';
  if (a instanceof Printed && b instanceof Printed && a.source === b.source) [a, b] = [a.text, b.text];
  if (!isWorthADiff(a, b)) return pair();
  try {
    const diff = runnerDiff(a, b) ?? jestDiff().diff(a, b, { expand: false }) ?? '';
    return stripColour(diff).startsWith('- Expected') ? paragraphs(bound(diff), note) : paragraphs(pair(), note);
  } catch {
    return pair();
  }
}

const DEEPEST = 12;
const MOST_ITEMS = 500;

/** Both sides as a diff should show them: what matched is the same, and what `like` ignores is gone. */
function align(
  pattern: unknown,
  value: unknown,
  isPartial: boolean,
  depth: number,
  entered: Set<unknown>,
): [unknown, unknown] {
  if (isLike(pattern) && isObject(value)) return align(pattern.part, value, true, depth, entered);
  if ((isPartial ? hasPart : isEqual)(value, pattern)) return [pattern, pattern];
  if (depth === DEEPEST || entered.has(value)) return [pattern, value];
  const sample = fieldsAskedBy(pattern);
  if (sample && isObject(value)) {
    if (Object.keys(sample).some((key) => !(key in value))) return [sample, value];
    const named = Object.fromEntries(Object.keys(sample).map((key) => [key, value[key]]));
    if (!isEqual(named, sample)) return align(sample, named, false, depth + 1, entered);
  }
  if (isObject(value)) entered.add(value);

  if (Array.isArray(pattern) && Array.isArray(value) && pattern.length <= MOST_ITEMS) {
    const pairs = pattern.slice(0, value.length).map((item, i) => align(item, value[i], isPartial, depth + 1, entered));
    return [
      [...pairs.map(([expected]) => expected), ...(pattern as unknown[]).slice(pairs.length)],
      [...pairs.map(([, received]) => received), ...(value as unknown[]).slice(pairs.length)],
    ];
  }
  const hasFields = isObject(value) && (isPartial || kindOf(value) === 'Object');
  if (!isPlainObject(pattern) || hasMethod(pattern, 'asymmetricMatch') || !hasFields) return [pattern, value];
  const present = Object.keys(pattern).filter((name) => name in value);
  // A value that lacks the fields is most likely something else, such as an error, so all of it is shown.
  if (present.length === 0) return [pattern, value];
  const lacksField = present.length < Object.keys(pattern).length;
  const [expected, received] = [{ ...pattern }, isPartial && !lacksField ? {} : { ...value }];
  // The pattern names fields, so they are shown in place of the value's own text.
  Reflect.deleteProperty(received, PRINT);
  for (const key of present) {
    [expected[key], received[key]] = align(pattern[key], value[key], isPartial, depth + 1, entered);
  }
  return [expected, received];
}

/** A diff in which an asymmetric matcher that matched is no difference. */
export function printMismatch(expected: unknown, received: unknown): string {
  try {
    // They are equal where a stricter matcher, or a negated one, has failed.
    if (!isEqual(received, expected)) return printDifference(...align(expected, received, false, 0, new Set()));
  } catch {
    // A getter threw.
  }
  return printDifference(expected, received);
}

/** How many of the pattern's leaves `value` has right, with a little for the right shape. */
export function closeness(pattern: unknown, value: unknown, depth = 0): number {
  const expected = isLike(pattern) ? pattern.part : pattern;
  try {
    const isLeaf =
      !isObject(expected) || hasMethod(expected, 'asymmetricMatch') || isRegExp(expected) || isBytes(expected);
    if (isLeaf) return isEqual(value, expected) ? 1 : 0;
    if (!isObject(value) || depth === 4) return 0;
    const keys = Object.keys(expected)
      .slice(0, 20)
      .filter((key) => key in value);
    return keys.reduce((sum, key) => sum + 0.1 + closeness(expected[key], value[key], depth + 1), 0);
  } catch {
    return 0;
  }
}
