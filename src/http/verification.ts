import type { Call } from '../engine/call.js';
import { retry } from '../engine/retry.js';
import { isWaitError } from '../errors/errors.js';
import { indent, paragraphs, plural } from '../print/print.js';
import { follow } from '../scope/watched-promise.js';
import { isError } from '../values/kinds.js';
import type { Ledger, Problem } from './ledger.js';
import type { Route } from './route.js';

/** What stands between a stub and a pass. */
interface Standing {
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

function explain({ sightings, requestCount }: Ledger, { unmet, problems }: Standing): string {
  const seen = sightings.map(({ request, outcome }) => `${request} → ${outcome}`);
  return paragraphs(
    list('Problems', fold(problems)),
    list(
      'Not met',
      unmet.map((route) => route.describe()),
    ),
    list('Requests seen', seen, requestCount) ?? 'No request was seen.',
  );
}

function whyHopeless(ledger: Ledger, { unmet, problems }: Standing): string | undefined {
  if (problems.length > 0) return plural(problems.length, 'problem');
  if (unmet.some(({ isLost }) => isLost)) return 'a request was cut off';
  return ledger.isClosed ? 'the stub is closed' : undefined;
}

/** Waits until the routes that `isChosen` are met, and fails at once on a chosen problem. */
export function verifyLedger(
  call: Call,
  ledger: Ledger,
  isChosen: (entry: Route | Problem) => boolean,
  isAutomatic = false,
): Promise<void> {
  let standing: Standing = { unmet: [], problems: [] };
  const probe = (): Standing =>
    (standing = {
      unmet: ledger.routes.filter((route) => !route.isMet && isChosen(route)),
      problems: ledger.problems.filter(isChosen),
    });
  const wait = retry(call, () => ({
    probe,
    accepts: ({ unmet, problems }) => unmet.length + problems.length === 0,
    isHopeless: () => whyHopeless(ledger, standing),
    explain: () => explain(ledger, standing),
    hasHistory: false,
    wakeOn: ledger.changes.subscribe,
  }));
  return follow(
    wait,
    () => undefined,
    (error: unknown) => {
      if (!isWaitError(error)) throw error;
      for (const entry of [...standing.unmet, ...standing.problems]) entry.isReported = true;
      // No line of the user's called this, so it points at the route that is to blame.
      const site = isAutomatic ? (standing.problems[0] ?? standing.unmet[0])?.site : undefined;
      const thrown = standing.problems[0]?.error;
      throw site?.stamp(error, isError(thrown) ? thrown : undefined) ?? error;
    },
  );
}
