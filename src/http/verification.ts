import type { Call, Condition, ThenWatch } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { UNANSWERED } from '../engine/story.js';
import { WAIT_OPTIONS } from '../options/settings.js';
import type { WindowOptions } from '../options/types.js';
import { type DeadEnd, matchIf } from '../patterns/judgement.js';
import { isError } from '../platform/kinds.js';
import { CallSite } from '../report/call-site.js';
import { isWaitError } from '../report/errors.js';
import { indent, paragraphs, plural } from '../report/print.js';
import { follow } from '../scope/owner.js';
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

/** A request that another route took is no problem, so nothing else would show why its `when` turned it down. */
function explainTurnedDown(unmet: Route[]): string | undefined {
  const route = unmet.find(({ isWanting, when }) => isWanting && when?.nearest);
  const nearest = route?.when?.nearest;
  return nearest && `The nearest request to ${route.name}:\n\n${indent(nearest.explain())}`;
}

function explain({ sightings, requestCount }: Ledger, { unmet, problems }: Standing): string {
  const seen = sightings.map(({ request, outcome }) => `${request} → ${outcome}`);
  const routes = unmet.map((route) => route.describe());
  return paragraphs(
    list('Problems', fold(problems)),
    list('Not met', routes),
    problems.length === 0 && explainTurnedDown(unmet),
    list('Requests seen', seen, requestCount) ?? 'No request was seen.',
  );
}

function isClear({ unmet, problems }: Standing): boolean {
  return unmet.length + problems.length === 0;
}

function deadEndOf(ledger: Ledger, { unmet, problems }: Standing): DeadEnd | undefined {
  if (problems.length > 0) return { why: plural(problems.length, 'problem') };
  if (unmet.some(({ isLost }) => isLost)) return { why: 'a request was cut off' };
  if (unmet.some(({ unanswered }) => unanswered)) return { why: `a "when" ${UNANSWERED}` };
  return ledger.isClosed ? { why: 'the stub is closed' } : undefined;
}

/** One verification of the routes and problems that `isChosen`. Each of its parts fails at once on a problem. */
class Verification {
  #standing: Standing = { unmet: [], problems: [] };

  constructor(
    private readonly call: Call,
    private readonly ledger: Ledger,
    private readonly isChosen: (entry: Route | Problem) => boolean,
  ) {}

  run(): Promise<unknown> {
    const call = { ...this.call, optionNames: [...WAIT_OPTIONS, 'duration'] };
    // While the stub is open, a request may yet give a `when` its answer.
    const isUnmet = ({ isMet, unanswered }: Route): boolean => !isMet || (this.ledger.isClosed && !!unanswered);
    return retry(call, () => this.#condition(isUnmet), this.#watch);
  }

  /** A request too many may be on its way. */
  readonly #watch: ThenWatch<Standing> = () => {
    const { ledger } = this;
    const { duration, fakeTimers, signal, message } = (this.call.options ?? {}) as WindowOptions;
    const hasLimit = ledger.routes.some((route) => route.most < Infinity && this.isChosen(route));
    if ((!hasLimit && duration === undefined) || ledger.isClosed) return undefined;
    const options = { duration, fakeTimers, signal, message };
    return {
      call: { ...this.call, options, kind: 'consistently', counts: 'nothing' },
      define: () => {
        const condition = this.#condition(({ undecided, unanswered }) => undecided > 0 || !!unanswered);
        // Until the end, a body may yet arrive, and a request may yet give a `when` its answer.
        const judge: Condition<Standing>['judge'] = (standing, _, isLastAttempt) =>
          matchIf(isLastAttempt ? isClear(standing) : standing.problems.length === 0);
        return { ...condition, judge, deadEnd: () => (ledger.isClosed ? { why: 'the stub is closed' } : undefined) };
      },
    };
  };

  /** Marks what a failure has told, and returns the first of it. */
  report(): { site: CallSite; error?: unknown } | undefined {
    const entries = [...this.#standing.problems, ...this.#standing.unmet];
    for (const entry of entries) entry.isReported = true;
    return entries[0];
  }

  #condition(isUnmet: (route: Route) => boolean): Condition<Standing> {
    const { ledger, isChosen } = this;
    return {
      probe: () =>
        (this.#standing = {
          unmet: ledger.routes.filter((route) => isUnmet(route) && isChosen(route)),
          problems: ledger.problems.filter(isChosen),
        }),
      judge: (standing) => matchIf(isClear(standing)),
      deadEnd: () => deadEndOf(ledger, this.#standing),
      explain: () => explain(ledger, this.#standing),
      explainPass: () => explain(ledger, this.#standing),
      hasHistory: false,
      wakeOn: ledger.changes.subscribe,
    };
  }
}

/** Waits until the routes that `isChosen` are met, and then watches for a request too many. */
export function verifyLedger(
  call: Call,
  ledger: Ledger,
  isChosen: (entry: Route | Problem) => boolean,
  isAutomatic = false,
): Promise<void> {
  const verification = new Verification(call, ledger, isChosen);
  const calledAt = new CallSite(call.caller);
  const fail = (error: unknown): never => {
    if (!isWaitError(error)) throw error;
    const blamed = verification.report();
    // If no line of the user's called this, it points at the route that is to blame.
    const site = (isAutomatic ? blamed?.site : undefined) ?? calledAt;
    throw site.stamp(error, isError(blamed?.error) ? blamed.error : undefined);
  };
  return follow(verification.run(), () => undefined, fail);
}
