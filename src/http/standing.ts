import type { Hopeless } from '../patterns/fail-on.js';
import { indent, paragraphs, plural } from '../print/print.js';
import type { Ledger, Problem } from './ledger.js';
import type { Route } from './route.js';

/** What stands between a stub and a pass. */
export interface Standing {
  unmet: Route[];
  problems: Problem[];
}

const MOST_LISTED = 20;

function list(title: string, lines: string[], total = lines.length): string | undefined {
  const shown = lines.slice(0, MOST_LISTED);
  if (total > shown.length) shown.push(`… and ${total - shown.length} more`);
  return total > 0 ? `${title}:\n${indent(shown.join('\n'))}` : undefined;
}

/** Problems with the same text are listed once. */
function fold(problems: Problem[]): string[] {
  const counts = new Map<string, number>();
  for (const { text } of problems) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].map(([text, count]) => (count > 1 ? `×${count} ${text}` : text));
}

/** A request that another route took is no problem, so nothing else would show why its `when` turned it down. */
function explainTurnedDown(unmet: Route[]): string | undefined {
  const route = unmet.find(({ isWanting, when }) => isWanting && when?.nearest);
  const nearest = route?.when?.nearest;
  return nearest && `The nearest request to ${route.name}:\n\n${indent(nearest.explain())}`;
}

export function explain({ sightings, requestCount }: Ledger, { unmet, problems }: Standing): string {
  const seen = sightings.map(({ request, outcome }) => `${request} → ${outcome}`);
  return paragraphs(
    list('Problems', fold(problems)),
    list(
      'Not met',
      unmet.map((route) => route.describe()),
    ),
    problems.length === 0 && explainTurnedDown(unmet),
    list('Requests seen', seen, requestCount) ?? 'No request was seen.',
  );
}

export function isClear({ unmet, problems }: Standing): boolean {
  return unmet.length + problems.length === 0;
}

export function whyHopeless(ledger: Ledger, { unmet, problems }: Standing): Hopeless | undefined {
  if (problems.length > 0) return { why: plural(problems.length, 'problem') };
  if (unmet.some(({ isLost }) => isLost)) return { why: 'a request was cut off' };
  return ledger.isClosed ? { why: 'the stub is closed' } : undefined;
}
