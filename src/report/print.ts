import type { NewPlugin } from 'pretty-format';
import { isObject } from '../platform/kinds.js';
import { prettyFormat } from '../platform/libraries.js';
import { BRIEF, copyOf, NAMED, shorten, type Style, textOf } from './copy.js';

export const LONGEST_TEXT = 10_000;
/** As much of a value as is worth showing on several lines. */
export const LARGE: Style = {
  ...BRIEF,
  values: 2000,
  depth: 20,
  text: (text) => manyLines(shorten(text, LONGEST_TEXT)),
};
const MOST_LINES = 120;
const LONGEST_LINE = 1000;
/** The lines that are shown of a log. */
const LOG_LINES = 20;

/* eslint-disable no-control-regex -- these are the characters to find */
const COLOUR = /\u001b\[[\d;]*m/g;
const CONTROL = /[\u0000-\u001f\u007f-\u009f]/g;
const COLOUR_OR_CONTROL = new RegExp(`${COLOUR.source}|${CONTROL.source}`, 'g');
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

/** The same, for a text that keeps its layout. */
function manyLines(text: string, pattern = CONTROL): string {
  return text.replace(pattern, (code) => (code.length > 1 || code === '\n' || code === '\t' ? code : oneLine(code)));
}

const withClassName: NewPlugin = {
  test: (value) => isObject(value) && value[NAMED] === true,
  serialize(value: object, config, indentation, depth, refs, print) {
    const plugins = config.plugins.filter((plugin) => plugin !== withClassName);
    return `${value.constructor.name} ${print(value, { ...config, plugins }, indentation, depth, refs)}`;
  },
};

function formatCopy(copy: unknown, min: boolean): string {
  const { format, plugins } = prettyFormat();
  try {
    const options = { min, callToJSON: false, printBasicPrototype: false };
    return format(copy, { ...options, plugins: [plugins.AsymmetricMatcher, withClassName] });
  } catch {
    return '[a value that cannot be printed]';
  }
}

/** Prints a copy on one line. */
export function printCopy(copy: unknown): string {
  return oneLine(shorten(formatCopy(copy, true), 400));
}

/** Prints any value with a line for each field. */
export function printInFull(value: unknown): string {
  return bound(formatCopy(copyOf(value, LARGE), false));
}

/** Prints any value on one line. */
export function printBriefly(value: unknown): string {
  return printCopy(copyOf(value));
}

/** Keeps a long text to a screenful or two, from its start and its end. Of terminal codes, only colours stay. */
export function bound(text: string, most = MOST_LINES): string {
  const lines = text.trimEnd().split(/\r?\n/);
  const extra = lines.length - most;
  if (extra > 1) lines.splice(most / 2, extra, `… (${extra} more lines)`);
  return manyLines(lines.map((line) => shorten(line, LONGEST_LINE)).join('\n'), COLOUR_OR_CONTROL);
}

/** What was expected, and under it what was received. A long text of several lines is shown as lines. */
export function printPair(expected: string, received: unknown): string {
  const text = textOf(copyOf(received, { ...BRIEF, text: String })) ?? '';
  const isLog = text.length > 200 && text.trim().includes('\n');
  const shown = isLog ? `\n${indent(bound(stripColour(text), LOG_LINES))}` : ` ${printBriefly(received)}`;
  if (shown === ` ${expected}`) return `Received:${shown}, which prints as the expected value does, but is another`;
  return `Expected: ${expected}\nReceived:${shown}`;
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

/** The path of a field or an item, as it would be written in code: `items[2].status`. */
export function pathTo(path: string, key: PropertyKey): string {
  if (typeof key !== 'string' || /^\d+$/.test(key)) return `${path}[${String(key)}]`;
  if (!/^[\p{L}_$][\p{L}\d_$]*$/u.test(key)) return `${path}[${JSON.stringify(key)}]`;
  return path === '' ? key : `${path}.${key}`;
}
