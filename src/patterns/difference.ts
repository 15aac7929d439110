import { isObject } from '../platform/kinds.js';
import { jestDiff } from '../platform/libraries.js';
import { Copier, Printed, shorten } from '../print/copy.js';
import { bound, LARGE, LONGEST_TEXT, paragraphs, printBriefly, printPair, stripColour } from '../print/print.js';
import { runnerDiff } from './matcher-context.js';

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
export function printDifference(expected: unknown, received: unknown): string {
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
