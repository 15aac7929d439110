import { findSinonClock, hasLegacyFakeTimers, isOnlyDateFaked } from '../fake-time/fake-clock.js';
import { type Ending, KINDS } from '../options/kinds.js';
import type { Thrown } from '../patterns/judgement.js';
import { time } from '../platform/clock.js';
import { EXTRA_TIME } from '../platform/durations.js';
import { noteIfDetached } from '../report/built-ins.js';
import { printHistory } from '../report/history.js';
import { formatDuration, indent, oneLine, paragraphs, plural, printBriefly } from '../report/print.js';
import { latestSubjectOf } from '../scope/chai.js';
import { runner } from '../scope/runner.js';
import { nameOfWait } from './condition.js';
import { printThrown } from './thrown.js';
import type { Wait } from './wait.js';

// The text of a failure: its first line, and all that the wait has seen.

export const UNANSWERED = 'cannot tell whether there is a match, because it saw only errors';

function isEarly<T>({ passedAfter, settings }: Wait<T>): boolean {
  return passedAfter < settings.notBefore;
}

function wasPassing<T>({ finished }: Wait<T>): boolean {
  return finished?.outcome?.judgement.is === 'match';
}

/** Synchronous work, such as a pattern on a million messages, cannot be interrupted at the timeout. */
function overrunOf<T>(wait: Wait<T>): string {
  const { elapsed, settings, attempt } = wait;
  const isLate = elapsed > settings.timeLimit + Math.max(EXTRA_TIME.onlyChance, settings.timeLimit / 2);
  const isOverrun = isLate && attempt?.outcome && !wait.timeline.fakeClock?.elapsed;
  return isOverrun ? `, but took ${formatDuration(elapsed)} because the process was busy` : '';
}

function verdictOf<T>(wait: Wait<T>, ending: Ending): string {
  const { settings, passedAfter } = wait;
  const timeLimit = formatDuration(settings.timeLimit);
  const moved = wait.timeline.fakeClock?.elapsed ?? 0;
  const elapsed = formatDuration(moved > 0 ? moved : wait.elapsed);
  const mustHold = KINDS[settings.kind].decidedBy === 'miss';
  switch (ending) {
    case 'decided': {
      const [span, within] = wait.timeline.addedWatch?.hasBegun
        ? ['', '']
        : [` for ${timeLimit}`, ` within ${timeLimit}`];
      return mustHold
        ? `should hold${span}, but failed after ${elapsed}`
        : `should never match${within}, but did after ${elapsed}`;
    }
    case 'early': {
      // Rounded, 2999ms and 3s would read the same.
      const isClose = formatDuration(settings.notBefore) === formatDuration(passedAfter);
      const print = isClose ? (ms: number) => `${ms}ms` : formatDuration;
      return `should not pass before ${print(settings.notBefore)}, but did after ${print(passedAfter)}`;
    }
    case 'over':
      return mustHold
        ? `should not hold for all of ${timeLimit}, but did`
        : `timed out after ${timeLimit}${overrunOf(wait)}`;
    case 'exhausted':
      return `gave up after ${elapsed}`;
    case 'dead end':
      return `can no longer pass: ${oneLine(wait.deadEnd?.why ?? '')}`;
    case 'cut short':
      return `timed out after ${formatDuration(wait.elapsed)}`;
    case 'unanswered':
      return UNANSWERED;
    case 'unseen':
      return `could not watch its window of ${timeLimit}`;
  }
}

function nameOf<T>({ settings, call }: Wait<T>): string {
  return oneLine(settings.message ?? nameOfWait(call));
}

export function headline<T>(wait: Wait<T>, ending: Ending): string {
  const isCounted = wait.condition.hasHistory !== false || ending === 'exhausted';
  return `${nameOf(wait)}: ${verdictOf(wait, ending)}${isCounted ? ` (${plural(wait.attempts, 'attempt')})` : ''}`;
}

/** The outcome that a failure is about: the last mismatch, or the last match where matching was the fault. */
function outcomeToShow<T>(wait: Wait<T>): Wait<T>['miss'] {
  return KINDS[wait.settings.kind].isNegative || isEarly(wait) ? wait.finished?.outcome : wait.miss;
}

/** The error that a failure is about, if it is about one. */
export function causeOf<T>(wait: Wait<T>): Thrown | undefined {
  return KINDS[wait.settings.kind].isNegative ? wait.unanswered : outcomeToShow(wait)?.judgement.thrown;
}

function findingOf<T>(wait: Wait<T>): string | undefined {
  const [cause, outcome] = [causeOf(wait), outcomeToShow(wait)];
  if (cause) runner.findPage?.()?.explain(cause.error);
  if (cause || !outcome) return cause && printThrown(cause.error);
  const { condition, settings } = wait;
  const value = outcome.returned?.value as T;
  if (outcome.judgement.is === 'match') return condition.explainPass?.(value) ?? `Received: ${printBriefly(value)}`;
  // No match is what a `.not` wants, so it is not why that failed.
  return KINDS[settings.kind].isNegative ? 'Nothing had matched so far.' : condition.explain(value);
}

function instabilityOf<T>(wait: Wait<T>): string | undefined {
  const { kind, stableFor } = wait.settings;
  if (stableFor === 0 || isEarly(wait) || KINDS[kind].watches) return undefined;
  const rule = `It had to keep passing for ${formatDuration(stableFor)} (stableFor)`;
  return wasPassing(wait) ? `${rule}, and was passing at the end, but not for that long.` : `${rule}.`;
}

function addedWatchOf<T>({ timeline, settings }: Wait<T>): string | undefined {
  const { lasts, passesIf } = KINDS[settings.kind];
  if (!timeline.addedWatch?.hasBegun || passesIf === 'decided') return undefined;
  const why = `A timer was pending, so the wait watched beyond its minimum of ${formatDuration(settings.timeLimit)}.`;
  return `${why} Only if the test means "not yet", give it a "${lasts}" to watch for less.`;
}

function hangOf<T>({ attempt, attempts, finished }: Wait<T>): string | undefined {
  if (!attempt || attempt.outcome) return undefined;
  const age = formatDuration(time.clock.now() - attempt.start);
  const note = `Attempt ${attempts} was still running after ${age} and was abandoned${finished ? '' : '; no attempt finished'}.`;
  const innerWaits = [...attempt.scope.waits].slice(0, 3).map((wait) => indent(wait.describe()));
  return paragraphs(innerWaits.length > 0 ? `${note} It was waiting for:` : note, ...innerWaits);
}

/** What a fake clock did in a wait that failed, and what it would have done next. */
function whatTheClockDid<T>(wait: Wait<T>): string | undefined {
  const clock = wait.timeline.fakeClock;
  if (!clock) {
    if (hasLegacyFakeTimers()) {
      return "Jest's legacy fake timers are on, and a wait cannot move them. Use the modern ones, or advance them in the test.";
    }
    const advice = 'Code that waits for a time never gets there. Fake the timers too, or move the date in the test.';
    return isOnlyDateFaked() ? `Only Date is faked, so the fake clock never moved. ${advice}` : undefined;
  }
  const { fakeTimers, kind, timeLimit } = wait.settings;
  if (fakeTimers === 'hold') {
    return findSinonClock() && "Timers are faked, and fakeTimers: 'hold' kept their clock still.";
  }
  const { elapsed: moved, nextTimerAt, overtaken, lastTimerAt } = clock;
  const { watches } = KINDS[kind];
  const isOutOfReach = !watches && moved >= timeLimit && nextTimerAt < Infinity;
  const awaitedChange = !watches && !wait.deadEnd && !wasPassing(wait);
  const hadNoTimer = awaitedChange && findSinonClock() && lastTimerAt === -Infinity && nextTimerAt === Infinity;
  return [
    hadNoTimer && 'The wait had no fake timer to run. A timer that was set before the timers were faked stays real.',
    moved > 0 && `The fake clock moved ${formatDuration(moved)} in ${formatDuration(wait.elapsed)} of real time.`,
    isOutOfReach && `A fake timer is due at ${formatDuration(nextTimerAt)}, beyond the wait's timeout.`,
    overtaken.size > 0 &&
      `The clock jumped ahead of real work that was still open (a ${[...overtaken].join(', a ')}). ` +
        "If a timer raced it, try fakeTimers: 'realtime'.",
  ]
    .filter(Boolean)
    .join('\n');
}

/** All that a wait has seen. */
export function details<T>(wait: Wait<T>): string {
  const { finished, deadEnd, attempts } = wait;
  const [seen, clock] = [wait.history?.seen(), wait.timeline.fakeClock];
  const subject = finished?.outcome?.returned
    ? finished.outcome.returned.value
    : finished && latestSubjectOf(finished.scope);
  const finding = findingOf(wait);
  return paragraphs(
    deadEnd?.seen && `Received:\n${indent(deadEnd.seen)}`,
    isEarly(wait) && 'This came too early:',
    finding && indent(finding),
    noteIfDetached(subject ?? seen?.lastValue),
    instabilityOf(wait),
    hangOf(wait),
    attempts > 1 && seen?.rows[0] && printHistory(seen, Boolean(clock?.elapsed)),
    whatTheClockDid(wait),
    addedWatchOf(wait),
    isEarly(wait) &&
      !clock &&
      "The time counts from the wait's call. On the real clock, leave a margin, or use fake timers.",
  );
}

/** A wait that is still going, for the report of the wait around it. */
export function describeProgress<T>(wait: Wait<T>): string {
  return paragraphs(`${nameOf(wait)} (${plural(wait.attempts, 'attempt')})`, details(wait));
}
