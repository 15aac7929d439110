import { closeness, explainMismatch, printPattern } from '../patterns/explain.js';
import { adviceOnMismatch } from '../patterns/slips.js';
import { indent, paragraphs, plural, printBriefly, printPair } from '../print/print.js';
import type { Queue } from './queue.js';
import type { Search } from './search.js';

const LISTED = 10;
/** How many of the latest messages are searched for the closest one. */
const COMPARED = 1000;

export function capitalise(name: string): string {
  return name.replace(/^t/, 'T');
}

/** The latest ten of `total` messages, under `title`. */
export function listLatest(title: string, messages: unknown[], total: number): string {
  const which = total > LISTED ? `the newest ${LISTED}, oldest first` : 'oldest first';
  return `${title} (${which}):\n${indent(messages.slice(-LISTED).map(printBriefly).join('\n'))}`;
}

/** Compares `pattern` with the message that comes closest to matching it. */
export function explainClosest(pattern: unknown, messages: unknown[], noun: string, explain = explainMismatch): string {
  if (pattern === undefined) return `Expected: any ${noun}`;
  const scores = messages.slice(-COMPARED).map((message) => closeness(pattern, message));
  const best = Math.max(0, ...scores);
  if (best === 0) return paragraphs(`Expected: ${printPattern(pattern)}`, adviceOnMismatch(pattern, messages.at(-1)));
  const closest = messages.at(scores.lastIndexOf(best) - scores.length);
  return `The closest ${noun}:\n\n${explain(pattern, closest)}`;
}

function wanted(search: Search, messages: unknown[], noun: string): string {
  const { patterns, order } = search.request;
  if (patterns.length === 1) return explainClosest(patterns[0], messages, noun);
  const all = indent(
    patterns
      .slice(0, LISTED)
      .map((pattern) => (pattern === undefined ? `any ${noun}` : printPattern(pattern)))
      .join('\n'),
  );
  const heading = `Expected ${plural(patterns.length, noun)}, in ${order === 'any' ? 'any' : 'this'} order:\n${all}`;
  const unmatched = search.unmatched();
  if (unmatched.length === 0) {
    const why = order === 'any' ? `there are too few ${noun}s for each to have its own` : 'not one each in this order';
    return paragraphs(heading, `Every pattern has a match, but ${why}.`);
  }
  return paragraphs(
    heading,
    `Of these, ${unmatched.length} had no match. The first:`,
    explainClosest(unmatched[0], messages, noun),
  );
}

function explainChange(message: unknown, noun: string): string {
  return paragraphs(
    `This ${noun} matches now, but it was changed after it was examined:\n${indent(printBriefly(message))}`,
    `A ${noun} is kept by reference, and a receive examines it once. Pass a copy, or wait on the object with waitForValue.`,
  );
}

/** Why a search has found nothing. */
export function explainSearch(search: Search, queue: Queue): string {
  const { size } = queue.list;
  const slots = queue.list.latestSlots(COMPARED);
  // Leave out messages that an earlier receive has reserved. They may match, but this receive cannot have them.
  const free = slots.filter(({ state }) => state === 'free').map(({ message }) => message);
  const noun = queue.poll ? 'call' : 'message';
  const name = capitalise(queue.name);
  const empty = queue.poll ? `${name} has no calls left to receive.` : `${name} is empty.`;
  const held = size === 0 ? empty : listLatest(`${name} holds ${plural(size, noun)}`, queue.list.latest(LISTED), size);
  const changed = slots.find((slot) => search.hasChanged(slot));
  return paragraphs(changed ? explainChange(changed.message, noun) : wanted(search, free, noun), held);
}

/** Where the messages should have come from, and what has become of those sources. */
export function explainSources({ events, exits, endedSources, closed, name }: Queue): string {
  const names = [...new Set(events)].slice(0, LISTED).map(printBriefly).join(', ');
  return [
    names && `${capitalise(name)} listens to ${names}.`,
    !closed &&
      endedSources > 0 &&
      `${endedSources === 1 ? 'A source' : `${endedSources} sources`} piped into ${name} ended.`,
    ...exits.slice(-LISTED),
  ]
    .filter(Boolean)
    .join('\n');
}

/** How a monitored process or worker ended. */
export function explainExit(reason: unknown): string {
  const code = reason === 'normal' ? 0 : reason;
  const how =
    typeof code === 'number' ? `exit code ${code}` : typeof code === 'string' ? `signal ${code}` : printBriefly(code);
  return `A monitored process ended with ${how}.`;
}

/** What a refutation found. */
export function explainFind({ request, found }: Search): string {
  const [pattern] = request.patterns;
  const expected = pattern === undefined ? 'nothing' : `not ${printPattern(pattern)}`;
  return printPair(expected, found?.[0]);
}
