import type { Call, Condition } from '../engine/condition.js';
import { retry, type Sequel } from '../engine/retry.js';
import { UNANSWERED } from '../engine/story.js';
import { currentDefaults } from '../options/defaults.js';
import { WAIT_OPTIONS } from '../options/settings.js';
import type { WaitOptions, WindowOptions } from '../options/types.js';
import { type Hopeless, matchIf } from '../patterns/judgement.js';
import { testClockSpeed, time } from '../platform/clock.js';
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

function whyHopeless(ledger: Ledger, { unmet, problems }: Standing): Hopeless | undefined {
  if (problems.length > 0) return { why: plural(problems.length, 'problem') };
  if (unmet.some(({ isLost }) => isLost)) return { why: 'a request was cut off' };
  if (unmet.some(({ unanswered }) => unanswered)) return { why: `a "when" ${UNANSWERED}` };
  return ledger.isClosed ? { why: 'the stub is closed' } : undefined;
}

/*
 * Silence is 5 pauses of 4 ms with no traffic. It is counted in pauses, because a stalled event loop would pass for
 * silence on a clock, while a request lay unread.
 */
const PAUSE = 4;
const SILENT_PAUSES = 5;

/** A client that polls the stub may never fall silent, and is no reason to fail. */
const LONGEST_WAIT_FOR_SILENCE = 1000;

/** The options that give `watchSilence` its attempts. A body that is still arriving gets a `timeout` more to end. */
function silenceOptions(): WaitOptions {
  const { timeout, timeoutScale } = currentDefaults();
  const limit = (LONGEST_WAIT_FOR_SILENCE + timeout * timeoutScale) * testClockSpeed();
  return { interval: PAUSE, maxAttempts: Math.ceil(limit / PAUSE) };
}

/** Returns a function to call on each attempt. It says whether the stub is silent, or has had `longest` ms to be. */
function watchSilence(ledger: Ledger, longest: number): () => boolean {
  const end = time.clock.now() + longest;
  let traffic: number | undefined;
  let pauses = 0;
  return () => {
    const startsAgain = traffic === undefined || (traffic !== ledger.traffic && time.clock.now() < end);
    pauses = startsAgain ? 0 : pauses + 1;
    traffic = ledger.traffic;
    return pauses >= SILENT_PAUSES;
  };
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
    return retry(call, () => this.#condition(isUnmet), this.#watchLimits());
  }

  /** A request too many may be on its way. It travels in real time, so a fake clock moves only if the call asks. */
  *#watchLimits(): Sequel<Standing> {
    const { ledger } = this;
    const { duration, fakeTimers, signal, message } = (this.call.options ?? {}) as WindowOptions;
    const limits = ledger.routes.filter((route) => route.most < Infinity && this.isChosen(route));
    if ((limits.length === 0 && duration === undefined) || ledger.isClosed) return;
    const callWith = (options: WaitOptions | WindowOptions): Call => ({
      ...this.call,
      counts: 'nothing',
      holdsClockUnasked: options.fakeTimers === undefined,
      options: { ...options, signal, message, fakeTimers: options.fakeTimers ?? 'hold' },
    });

    if (duration !== undefined || limits.some(({ most }) => most === 0)) {
      const call: Call = { ...callWith({ duration, fakeTimers }), kind: 'consistently' };
      yield { call, define: () => this.#condition(() => false) };
    }
    const isSilent = watchSilence(ledger, limits.some(({ most }) => most > 0) ? LONGEST_WAIT_FOR_SILENCE : 0);
    const define = (): Condition<Standing> => ({
      ...this.#condition(({ undecided, unanswered }) => undecided > 0 || !!unanswered),
      judge: (standing) => matchIf((isSilent() || ledger.isClosed) && isClear(standing)),
      wakeOn: undefined,
    });
    yield { call: callWith(silenceOptions()), define };
  }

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
      isHopeless: () => whyHopeless(ledger, this.#standing),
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
