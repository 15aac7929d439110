import { isOnlyDateFaked } from '../fake-time/fake-clock.js';
import { type Ending, type Kind, KINDS } from '../options/kinds.js';
import type { FakeTimersMode } from '../options/types.js';
import type { Hopeless, Thrown } from '../patterns/judgement.js';
import type { ClockFacts } from '../platform/budget.js';
import { SLACK } from '../platform/durations.js';
import { noteIfDetached } from '../report/built-ins.js';
import { printHistory, type Seen } from '../report/history.js';
import { formatDuration, indent, paragraphs, plural } from '../report/print.js';
import type { RunnerLimit } from '../scope/timed-scope.js';
import { printThrown } from './thrown.js';

/** A wait at one moment, as plain data: all that a report is written from. */
export interface WaitRecord {
  name: string;
  kind: Kind;
  /** Its `timeout` or `duration`. */
  timeLimit: number;
  stableFor: number;
  /** If it would have passed sooner than `notBefore`: both times. */
  early: { notBefore: number; after: number } | undefined;
  elapsed: number;
  attempts: number;
  /** False for a mailbox or a stub, whose number of attempts says nothing. */
  hasHistory: boolean;
  seen: Seen;
  /** What the latest attempt returned, or else what it asserted on, where that is known. */
  subject: unknown;
  /** Whether the latest attempt that finished passed, if any has finished. */
  wasPassing: boolean | undefined;
  /** The last mismatch, or the last match where matching was the fault. */
  finding: { text: string } | Thrown | undefined;
  hopeless: Hopeless | undefined;
  /** The attempt that is still running, and the waits inside it. */
  running: { age: number; innerWaits: string[] } | undefined;
  fakeTimers: FakeTimersMode;
  fake: ClockFacts | undefined;
  runnerLimit: RunnerLimit | undefined;
  hint: string | undefined;
}

/** What a fake clock did in a wait that failed, and what it would have done next. */
function whatTheClockDid(record: WaitRecord): string | undefined {
  const { fake, fakeTimers, kind, timeLimit, elapsed, hopeless, wasPassing } = record;
  if (!fake) {
    const advice = 'Code that waits for a time never gets there. Fake the timers too, or move the date in the test.';
    return isOnlyDateFaked() ? `Only Date is faked, so the fake clock never moved. ${advice}` : undefined;
  }
  const { isInstalled, moved, nextTimerAt, overtaken, hasRunTimer } = fake;
  if (fakeTimers === 'hold') {
    return isInstalled ? "Timers are faked, and fakeTimers: 'hold' kept their clock still." : undefined;
  }
  const { watches } = KINDS[kind];
  const isOutOfReach = !watches && moved >= timeLimit && nextTimerAt < Infinity;
  const awaitedChange = !watches && !hopeless && !wasPassing;
  const hadNoTimer = awaitedChange && isInstalled && !hasRunTimer && nextTimerAt === Infinity;
  return [
    hadNoTimer &&
      'The wait had no fake timer to run. If the code waits for a timer, fake the timers before it sets that timer.',
    moved > 0 && `The fake clock moved ${formatDuration(moved)} in ${formatDuration(elapsed)} of real time.`,
    isOutOfReach && `A fake timer is due at ${formatDuration(nextTimerAt)}. To reach it, raise "timeout".`,
    overtaken.length > 0 &&
      `The clock jumped ahead of real work that was still open (a ${overtaken.join(', a ')}). ` +
        "If a timer raced it, try fakeTimers: 'realtime'.",
  ]
    .filter(Boolean)
    .join('\n');
}

export const UNANSWERED = 'cannot tell whether there is a match, because it saw only errors';

/** Synchronous work, such as a pattern on a million messages, cannot be interrupted at the timeout. */
function overrunOf({ elapsed, timeLimit, running, fake }: WaitRecord): string {
  const isOverrun = elapsed > timeLimit + Math.max(SLACK.onlyChance, timeLimit / 2) && !running && !fake?.moved;
  return isOverrun ? `, but took ${formatDuration(elapsed)} because the process was busy` : '';
}

function verdictOf(record: WaitRecord, ending: Ending): string {
  const timeLimit = formatDuration(record.timeLimit);
  const elapsed = formatDuration(record.fake && record.fake.moved > 0 ? record.fake.moved : record.elapsed);
  const mustHold = KINDS[record.kind].decidedBy === 'miss';
  switch (ending) {
    case 'decided':
      return mustHold
        ? `should hold for ${timeLimit}, but failed after ${elapsed}`
        : `should never match within ${timeLimit}, but did after ${elapsed}`;
    case 'early': {
      const { notBefore = 0, after = 0 } = record.early ?? {};
      // Rounded, 2999ms and 3s would read the same.
      const print = formatDuration(notBefore) === formatDuration(after) ? (ms: number) => `${ms}ms` : formatDuration;
      return `should not pass before ${print(notBefore)}, but did after ${print(after)}`;
    }
    case 'over':
      return mustHold
        ? `should not hold for all of ${timeLimit}, but did`
        : `timed out after ${timeLimit}${overrunOf(record)}`;
    case 'exhausted':
      return `gave up after ${elapsed}`;
    case 'hopeless':
      return `can no longer pass: ${record.hopeless?.why ?? ''}`;
    case 'cut short':
      return `timed out after ${formatDuration(record.elapsed)}`;
    case 'unanswered':
      return UNANSWERED;
    case 'unseen':
      return `could not watch its window of ${timeLimit}`;
  }
}

/** The first line of a failure. */
export function headline(record: WaitRecord, ending: Ending): string {
  const count = record.hasHistory || ending === 'exhausted' ? ` (${plural(record.attempts, 'attempt')})` : '';
  return `${record.name}: ${verdictOf(record, ending)}${count}`;
}

function hangOf({ running, attempts, wasPassing }: WaitRecord): string | undefined {
  if (!running) return undefined;
  const { age, innerWaits } = running;
  const others = wasPassing === undefined ? '; no attempt finished' : '';
  const note = `Attempt ${attempts} was still running after ${formatDuration(age)} and was abandoned${others}.`;
  return paragraphs(innerWaits.length > 0 ? `${note} It was waiting for:` : note, ...innerWaits.map(indent));
}

function instabilityOf({ kind, stableFor, wasPassing, early }: WaitRecord): string | undefined {
  if (stableFor === 0 || early || KINDS[kind].watches) return undefined;
  const rule = `It had to keep passing for ${formatDuration(stableFor)} (stableFor)`;
  return wasPassing ? `${rule}, and was passing at the end, but not for that long.` : `${rule}.`;
}

/** All that a wait has seen. */
export function details(record: WaitRecord): string {
  const { finding, attempts, seen, fake, early } = record;
  return paragraphs(
    record.hopeless?.seen && indent(record.hopeless.seen),
    early && 'This came too early:',
    finding && indent('text' in finding ? finding.text : printThrown(finding.error)),
    noteIfDetached(record.subject ?? seen.lastValue),
    instabilityOf(record),
    hangOf(record),
    attempts > 1 && seen.sightings.length > 0 && printHistory(seen, Boolean(fake?.moved)),
    whatTheClockDid(record),
    early && !fake && "The time counts from the wait's call. On the real clock, leave a margin, or use fake timers.",
  );
}

/** A wait that is still going, for the report of the wait around it. */
export function describeProgress(record: WaitRecord): string {
  return paragraphs(`${record.name} (${plural(record.attempts, 'attempt')})`, details(record));
}
