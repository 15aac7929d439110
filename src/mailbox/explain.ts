import { printThrown } from '../engine/thrown.js';
import type { CompiledPattern } from '../patterns/pattern.js';
import { hasMethod, read } from '../platform/kinds.js';
import { formatDuration, indent, paragraphs, plural, printBriefly, printPair } from '../report/print.js';
import type { Slot } from './message-list.js';
import type { Queue } from './queue.js';
import type { Search } from './search.js';

export const LISTED = 10;
/** How many of the latest messages are searched for the closest one. */
const COMPARED = 1000;

export function capitalise(name: string): string {
  return name.replace(/^t/, 'T');
}

/** The latest of `total` messages, under `title`. */
export function listLatest(title: string, lines: string[], total: number): string {
  const which = total > lines.length ? `the newest ${lines.length}, oldest first` : 'oldest first';
  return `${title} (${which}):\n${indent(lines.join('\n'))}`;
}

function printArrival(ms: number): string {
  if (ms === -Infinity) return 'before the wait';
  return ms < 0 || Object.is(ms, -0) ? `${formatDuration(-ms)} before the wait` : `after ${formatDuration(ms)}`;
}

/** The latest messages, and when each came, unless they all came at the instant at which the wait began. */
function listHeld(search: Search): string {
  const { list, noun, poll } = search.queue;
  const name = capitalise(search.queue.name);
  if (list.size === 0) return poll ? `${name} has no calls left to receive.` : `${name} is empty.`;
  // A process that crashes prints its error, and then a stack.
  const slots = list.latestSlots(search.queue.hasCrashedSource ? 5 * LISTED : LISTED);
  const hasTimes = slots.some((slot) => search.timeOf(slot) !== 0);
  const lines = slots.map(
    (slot) => `${printBriefly(slot.message)}${hasTimes ? `  (${printArrival(search.timeOf(slot))})` : ''}`,
  );
  return listLatest(`${name} holds ${plural(list.size, noun)}`, lines, list.size);
}

/** Compares `pattern` with the message that comes closest to matching it. */
export function explainClosest(
  pattern: Omit<CompiledPattern, 'source' | 'judge'>,
  messages: unknown[],
  noun: string,
): string {
  const scores = messages.slice(-COMPARED).map((message) => pattern.closeness?.(message) ?? 0);
  const best = Math.max(0, ...scores);
  if (best === 0) {
    return paragraphs(`Expected: ${pattern.describe()}`, messages.length > 0 && pattern.adviceOn(messages.at(-1)));
  }
  const closest = messages.at(scores.lastIndexOf(best) - scores.length);
  return `The closest ${noun}:\n\n${pattern.explain(closest)}`;
}

function explainWanted(search: Search, slots: Slot[]): string {
  const { patterns, order, isExact } = search.wanted;
  const { noun } = search.queue;
  const { unmatched, spokenFor } = search.standing();
  // Leave out messages that an earlier receive has reserved, or that another pattern has. This pattern cannot have them.
  const left = slots.filter((slot) => slot.state === 'free' && !spokenFor.has(slot));
  // A stray ends the search, so the messages behind it have not been examined.
  const turnedDown = (search.stray ? [search.stray] : left).map(({ message }) => message);
  const first = unmatched[0] && explainClosest(unmatched[0], turnedDown, noun);
  if (patterns.length === 1 && first) return first;
  const described = patterns.slice(0, LISTED).map((pattern) => pattern.describe());
  const count = `${isExact ? 'exactly ' : ''}${plural(patterns.length, noun)}`;
  const heading = `Expected ${count}, in ${order === 'any' ? 'any' : 'this'} order:\n${indent(described.join('\n'))}`;
  if (search.stray && search.found) return paragraphs(heading, `One more came: ${printBriefly(search.stray.message)}`);
  if (search.stray) return paragraphs(heading, first && `Still awaited:\n${indent(first)}`);
  if (first) return paragraphs(heading, `Of these, ${unmatched.length} had no match. The first:`, first);
  const why = order === 'any' ? `there are too few ${noun}s for each to have its own` : 'not one each in this order';
  return paragraphs(heading, `Every pattern has a match, but ${why}.`);
}

function explainChange(message: unknown, noun: string): string {
  return paragraphs(
    `This ${noun} matches now, but it was changed after it was examined:\n${indent(printBriefly(message))}`,
    `A ${noun} is kept by reference, and a receive examines it once. Pass a copy, or wait on the object with waitForValue.`,
  );
}

/** Why a search has found nothing. */
export function explainSearch(search: Search): string {
  const { queue, retried } = search;
  const { noun, list } = queue;
  const slots = list.latestSlots(COMPARED);
  const changed = !search.stray && slots.find((slot) => search.hasChanged(slot));
  return paragraphs(
    changed ? explainChange(changed.message, noun) : explainWanted(search, slots),
    retried && `The pattern threw:\n${indent(printThrown(retried.error))}`,
    listHeld(search),
    explainSources(queue),
  );
}

/** Where the messages should have come from, and what has become of those sources. */
function explainSources({ events, news, endedSources, unendedLines, state, name }: Queue): string {
  const lines: string[] = [];
  const names = [...new Set(events)].slice(0, LISTED).map(printBriefly).join(', ');
  if (names) lines.push(`${capitalise(name)} listens to ${names}.`);
  if (state.is === 'open' && endedSources > 0) {
    lines.push(`${endedSources === 1 ? 'A source' : `${endedSources} sources`} piped into ${name} ended.`);
  }
  for (const { line } of unendedLines.values()) {
    lines.push(`A line has not ended, so it is no message yet: ${printBriefly(line)}`);
  }
  return [...lines, ...news].join('\n');
}

/** A `close` or an `error` of a target that a mailbox listens to. An `EventTarget` keeps the details in its event. */
export function explainFate(event: string, args: unknown[]): string {
  const isEvent = hasMethod(args[0], 'preventDefault');
  const details = isEvent
    ? ['code', 'reason', 'error', 'message'].map((key) => read(args[0], key)).filter(Boolean)
    : args;
  const text = details.slice(0, LISTED).map(printBriefly).join(', ');
  return `A target that it listens to emitted "${event}"${text ? ` with ${text}` : ''}.`;
}

/** How a process or a worker ended. */
export function explainExit(who: string, reason: unknown): string {
  const code = reason === 'normal' ? 0 : reason;
  const how =
    typeof code === 'number' ? `exit code ${code}` : typeof code === 'string' ? `signal ${code}` : printBriefly(code);
  return `${who} ended with ${how}.`;
}

/** What a refutation found, or what a receive found too early. */
export function explainFind(search: Search): string {
  const { wanted, found = [], first } = search;
  const index = Math.max(0, found.indexOf(first?.message));
  const pattern = wanted.patterns[index];
  const pair = printPair(pattern?.source === undefined ? 'nothing' : `not ${pattern.describe()}`, found[index]);
  const isUnended = first?.order === Infinity;
  return paragraphs(pair, !wanted.isRefutation && listHeld(search), isUnended && 'That line has not ended yet.');
}
