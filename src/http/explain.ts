import { currentMoment, type Moment, timeBetween } from '../fake-time/moment.js';
import { pendingTimers } from '../platform/timers.js';
import { shorten } from '../report/copy.js';
import { formatDuration, indent, oneLine, paragraphs } from '../report/print.js';
import type { Route } from './route.js';
import { MOST_LISTED, type Problem, type SeenRequest, type StubState } from './state.js';

/** What stands between a stub and a pass. */
export interface Faults {
  problems: Problem[];
  unmet: Route[];
}

function list(title: string, lines: string[]): string | undefined {
  const more = lines.length > MOST_LISTED ? [`… and ${lines.length - MOST_LISTED} more`] : [];
  return lines[0] && `${title}:\n${indent([...lines.slice(0, MOST_LISTED), ...more].join('\n'))}`;
}

/** Problems with the same text are listed once. */
function fold(problems: Problem[]): string[] {
  const counts = new Map<string, number>();
  for (const { text } of problems) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].map(([text, count]) => (count > 1 ? `×${count} ${text}` : text));
}

/** Each request has its time from the first that is listed, by the fake clock if timers were faked. */
function listSeen({ seen, seenCount }: StubState, awaitsRequest: boolean): string {
  const [first] = seen;
  if (!first) return 'No request was seen.';
  const timeOf = (at: Moment): string => `+${formatDuration(timeBetween(first.at, at, 'jump'))}`.padEnd(7);
  const print = ({ name, at, outcome, request }: SeenRequest): string =>
    `${timeOf(at)} ${name} → ${outcome}${request?.text ? `  Body: ${oneLine(shorten(request.text, 100))}` : ''}`;
  const lines = seen.map(print);
  if (seenCount > seen.length) lines.unshift(`… ${seenCount - seen.length} earlier`);
  const now = currentMoment();
  if (now.fake?.sinon === first.at.fake?.sinon) lines.push(`${timeOf(now)} (now)`);
  // This tells a back-off that is too long from a client that has stopped. The wait itself tells of fake timers.
  const dueAt = pendingTimers().reduce((soonest, timer) => Math.min(soonest, timer.dueAt), Infinity);
  if (awaitsRequest && !now.fake && dueAt < Infinity) {
    lines.push(`${timeOf({ test: dueAt })} (a timer is due, perhaps an unrelated one)`);
  }
  return `Requests seen:\n${indent(lines.join('\n'))}`;
}

/** A request that another route took is no problem, so nothing else would show why its `when` turned it down. */
function explainTurnedDown(unmet: Route[]): string | undefined {
  const route = unmet.find(({ isWanting, nearest }) => isWanting && nearest);
  return route?.nearest && `The nearest request to ${route.name}:\n\n${indent(route.nearest.explain())}`;
}

export function explain(state: StubState, { problems, unmet }: Faults): string {
  const routes = unmet.map((route) => route.describe());
  return paragraphs(
    list('Problems', fold(problems)),
    list('Not met', routes),
    problems.length === 0 && explainTurnedDown(unmet),
    listSeen(state, problems.length === 0 && unmet.some(({ isWanting }) => isWanting)),
  );
}
