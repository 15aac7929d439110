import { printThrown } from '../engine/thrown.js';
import { timeBetween } from '../fake-time/moment.js';
import type { CompiledPattern } from '../patterns/pattern.js';
import { hasMethod, read } from '../platform/kinds.js';
import { formatDuration, indent, paragraphs, plural, printBriefly, printPair } from '../report/print.js';
import type { Message } from './message-list.js';
import { isChildProcess } from './monitor.js';
import { holdersOfThisTest } from './owners.js';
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

function printArrival({ queue, wanted, start, firstNew }: Search, { order, arrival }: Message): string {
  if (order >= firstNew) return `after ${formatDuration(timeBetween(start, arrival, wanted.fakeTimers))}`;
  // A spy does not record the time of a call.
  return `${queue.poll ? '' : `${formatDuration(timeBetween(arrival, start, wanted.fakeTimers))} `}before the wait`;
}

function printMessage(search: Search, message: Message): string {
  const { content, holder } = message;
  const notes = [
    printArrival(search, message),
    holder && holder !== search && 'held by another receive',
    content.hasChanged && 'as it was sent: it has changed since',
    !content.isWhole && 'too large to copy whole',
  ];
  return `${printBriefly(content.copy)}  (${notes.filter(Boolean).join('; ')})`;
}

/** The latest messages that are there, and the latest that were received. */
function listMessages(search: Search): string {
  const { list, noun, poll, received, hasCrashedSource } = search.queue;
  const name = capitalise(search.queue.name);
  const print = (messages: Message[]): string[] => messages.map((message) => printMessage(search, message));
  // A process that crashes prints its error, and then a stack.
  const held = print(list.latest(hasCrashedSource ? 5 * LISTED : LISTED));
  const none = poll ? `${name} has no calls left to receive.` : `${name} is empty.`;
  return paragraphs(
    list.size > 0 ? listLatest(`${name} holds ${plural(list.size, noun)}`, held, list.size) : none,
    received.length > 0 && listLatest(`The last ${noun}s that were already received`, print(received), 0),
  );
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

/** Compares the first pattern that has no message with the messages that it has turned down. */
function explainAwaited({ queue, wanted, assignment, examined, stray }: Search): string {
  const [index = 0] = assignment.open;
  const pattern = wanted.patterns[index];
  if (!pattern) return '';
  const free = queue.list.latest(COMPARED).filter(({ holder, order }) => !holder && order <= examined);
  // In the given order, it was not tried on what came before the message of the pattern ahead of it.
  const since = wanted.order === 'given' ? (assignment.items.at(-1)?.order ?? -1) : -1;
  const isEarlyMatch = ({ order, content }: Message): boolean =>
    order < since && typeof pattern.source !== 'function' && pattern.judge(content.copy).is === 'match';
  const turnedDown = (stray ? [stray] : free.filter(({ order }) => order > since)).map(({ content }) => content.copy);
  const early = free.some(isEarlyMatch) && `A ${queue.noun} matches it, but came too early for this order.`;
  return paragraphs(explainClosest(pattern, turnedDown, queue.noun), early);
}

function explainWanted(search: Search): string {
  const { wanted, queue, assignment, stray, found } = search;
  const { patterns, order, isExact } = wanted;
  if (patterns.length === 1 && !found) return explainAwaited(search);
  const described = patterns.slice(0, LISTED).map((pattern) => pattern.describe());
  const count = `${isExact ? 'exactly ' : ''}${plural(patterns.length, queue.noun)}`;
  return paragraphs(
    `Expected ${count}, in ${order === 'any' ? 'any' : 'this'} order:\n${indent(described.join('\n'))}`,
    found
      ? stray && `One more came: ${printBriefly(stray.content.copy)}`
      : `Found ${patterns.length - assignment.open.size} of these. Still awaited:\n${indent(explainAwaited(search))}`,
  );
}

/** Why a search has found nothing. */
export function explainSearch(search: Search): string {
  const threw = search.retried && `The pattern threw:\n${indent(printThrown(search.retried.error))}`;
  return paragraphs(
    explainWanted(search),
    threw,
    listMessages(search),
    explainSources(search.queue),
    ...listOthers(search.queue),
  );
}

/** What the code said on another channel often shows why the message did not come. */
function listOthers(queue: Queue): string[] {
  const others = (holdersOfThisTest() as Queue[]).filter((it) => it !== queue && !it.isOfStub && it.list.size > 0);
  return others.slice(0, 3).map(({ name, list }) => {
    const lines = list.latest(3).map(({ content }) => printBriefly(content.copy));
    const title = `${name.replace('the', 'Another')} of this test holds ${plural(list.size, 'message')}`;
    return listLatest(title, lines, list.size);
  });
}

/** Where the messages should have come from, and what has become of those sources. */
function explainSources({ sources, sourceNotes, name }: Queue): string {
  const events = [...new Set([...sources].flatMap(({ event }) => event ?? []))].slice(0, LISTED).map(printBriefly);
  const lines = [...sources].map(({ line }) => line?.()).filter(Boolean);
  return [
    ...(events.length > 0 ? [`${capitalise(name)} listens to ${events.join(', ')}.`] : []),
    ...lines.slice(0, LISTED).map((line) => `A line has not ended, so it is no message yet: ${printBriefly(line)}`),
    ...sourceNotes,
  ].join('\n');
}

/** A `close` or an `error` of a target that a mailbox listens to. An `EventTarget` keeps the details in its event. */
export function explainCloseOrError(event: string, args: unknown[]): string {
  const isEvent = hasMethod(args[0], 'preventDefault');
  const details = isEvent
    ? ['code', 'reason', 'error', 'message'].map((key) => read(args[0], key)).filter(Boolean)
    : args;
  const text = details.slice(0, LISTED).map(printBriefly).join(', ');
  return `A target that it listens to emitted "${event}"${text ? ` with ${text}` : ''}.`;
}

/** How a process or a worker ended. */
export function explainExit(which: string, task: unknown, reason: unknown): string {
  const [code, isChild] = [reason === 'normal' ? 0 : reason, isChildProcess(task)];
  const other = isChild && typeof code === 'string' ? `signal ${code}` : printBriefly(code);
  return `${which} ${isChild ? 'process' : 'worker'} ended with ${typeof code === 'number' ? `exit code ${code}` : other}.`;
}

/** What a refutation found, or what a receive found too early. */
export function explainFind(search: Search): string {
  const { wanted, found = [], first } = search;
  if (!first) return listMessages(search);
  const pattern = wanted.patterns[found.indexOf(first)];
  const { noun, poll } = search.queue;
  const seen = `Received: ${poll ? 'a call with ' : ''}${printBriefly(first.content.copy)}`;
  if (!wanted.isRefutation) return paragraphs(seen, listMessages(search));
  const isAny = pattern?.source === undefined;
  const pair = isAny ? `Expected: no ${noun}\n${seen}` : printPair(`not ${pattern.describe()}`, first.content.copy);
  const when = first.order < search.firstNew && `That ${noun} came ${printArrival(search, first)}.`;
  return paragraphs(pair, first.order === Infinity ? 'That line has not ended yet.' : when);
}
