import { type Bounds, copyOf, shorten } from './copy.js';
import { jestDiff, prettyFormat } from './libraries.js';
import { runner } from './runner.js';
import { isObject } from './values.js';

const LARGE: Bounds = { values: 2000, text: 10_000, depth: 20 };
const MOST_LINES = 120;
const LONGEST_LINE = 1000;

/* eslint-disable no-control-regex -- these are the characters to find */
const COLOUR = /\u001b\[[\d;]*m/g;
const CONTROL = /[\u0000-\u001f\u007f-\u009f]/g;
/* eslint-enable no-control-regex */

export function stripColour(text: string): string {
  return text.replace(COLOUR, '');
}

/** Shows line breaks and terminal codes in place of obeying them. */
export function oneLine(text: string): string {
  return text.replace(CONTROL, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prints a copy on one line. */
export function printCopy(copy: unknown): string {
  const { format, plugins } = prettyFormat();
  try {
    return oneLine(shorten(format(copy, { min: true, callToJSON: false, plugins: [plugins.AsymmetricMatcher] }), 400));
  } catch {
    return '[a value that cannot be printed]';
  }
}

/** Prints any value on one line. */
export function printBriefly(value: unknown): string {
  return printCopy(copyOf(value));
}

/** Keeps a long text to a screenful or two. */
export function bound(text: string): string {
  const lines = text.trimEnd().split('\n');
  const kept = lines.slice(0, MOST_LINES).map((line) => shorten(line, LONGEST_LINE));
  if (lines.length > MOST_LINES) kept.push(`… (${lines.length - MOST_LINES} more lines)`);
  return kept.join('\n');
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

/** Joins the paragraphs that are there. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatDuration(ms: number): string {
  if (ms === Infinity) return 'unlimited time';
  if (ms < 999.5) return `${Math.round(ms)}ms`;
  if (ms % 3_600_000 === 0) return `${ms / 3_600_000}h`;
  if (ms % 60_000 === 0) return `${ms / 60_000}min`;
  return `${Number((ms / 1000).toFixed(2))}s`;
}

function isWorthADiff(expected: unknown, received: unknown): boolean {
  if (typeof expected === 'string' && typeof received === 'string') {
    return expected.length + received.length > 200 || (expected + received).includes('\n');
  }
  return isObject(expected) && isObject(received) && Array.isArray(expected) === Array.isArray(received);
}

/** A diff of two values, or both of them on a line each where a diff would not help. */
export function printDifference(expected: unknown, received: unknown): string {
  const pair = (): string => `Expected: ${printBriefly(expected)}\nReceived: ${printBriefly(received)}`;
  if (!isWorthADiff(expected, received)) return pair();
  const [a, b] = [copyOf(expected, LARGE), copyOf(received, LARGE)];
  try {
    const diff = runner.diff?.(a, b) ?? jestDiff().diff(a, b, { expand: false }) ?? '';
    return stripColour(diff).startsWith('- Expected') ? bound(diff) : pair();
  } catch {
    return pair();
  }
}
