import { findSinonClock } from '../fake-time/fake-clock.js';
import { type Ending, KINDS } from '../options/kinds.js';
import { time } from '../platform/clock.js';
import { ROOM, SLACK } from '../platform/durations.js';
import { isError } from '../platform/kinds.js';
import type { CallSite } from '../report/call-site.js';
import { WaitError, type WaitFacts, WaitTimeoutError } from '../report/errors.js';
import { bound, formatDuration, indent, paragraphs, printBriefly } from '../report/print.js';
import type { RunnerLimit } from '../scope/timed-scope.js';
import { details, headline, type WaitRecord } from './story.js';
import { printThrown } from './thrown.js';

function printOnTimeout(result: unknown): string | undefined {
  if (result === undefined) return undefined;
  return `onTimeout:\n${indent(typeof result === 'string' ? bound(result) : printBriefly(result))}`;
}

/** Runs the `onTimeout` option for at most `limit` milliseconds, and says what came of it. */
function runOnTimeout(onTimeout: () => unknown, limit: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const cancel = time.clock.after(limit, () => resolve(`onTimeout did not finish within ${formatDuration(limit)}.`));
    void Promise.resolve()
      .then(onTimeout)
      .then(printOnTimeout, (error: unknown) => `onTimeout threw:\n${indent(printThrown(error))}`)
      .finally(cancel)
      .then(resolve);
  });
}

/** `onTimeout` may use half of the room that is kept for the report. */
function timeForOnTimeout(limit: RunnerLimit | undefined): number {
  if (!limit) return SLACK.watching;
  const half = ROOM.report(limit.timeout) / 2;
  return Math.min(SLACK.watching, Math.max(half, limit.endsAt - half - time.clock.now()));
}

function cutNote({ kind, timeLimit, fake }: WaitRecord, { of, timeout }: RunnerLimit): string {
  const limit = `The ${of}'s own timeout of ${formatDuration(timeout)} ended this wait`;
  const isFakeSpent = fake?.isInstalled && fake.moved >= timeLimit;
  const { watches, lasts } = KINDS[kind];
  if (!watches) {
    const advice = isFakeSpent
      ? 'Its fake time was spent, so only real I/O could have changed the result.'
      : `To wait longer, give the ${of} more time.`;
    return `${limit}, which had ${formatDuration(timeLimit)}. ${advice}`;
  }
  if (fake?.heldOpenBy) return `${limit} while it waited for a ${fake.heldOpenBy} to end. Give the ${of} more time.`;
  const advice =
    isFakeSpent && lasts === 'timeout'
      ? 'A .not needs its real time too. For a window on the fake clock, use assertConsistently or refuteReceive.'
      : `Shorten the window or give the ${of} more time.`;
  const isOffClock = !fake && findSinonClock() ? ' Timers are faked, but this window ran on the real clock.' : '';
  return `${limit}: its window of ${formatDuration(timeLimit)} does not fit.${isOffClock} ${advice}`;
}

/** Rejects with the error for a wait that failed. What it has seen is written down at once. */
export async function failure(
  record: WaitRecord,
  ending: Ending,
  site: CallSite,
  onTimeout: (() => unknown) | undefined,
): Promise<never> {
  const { seen, finding, runnerLimit } = record;
  const story = paragraphs(
    headline(record, ending),
    details(record),
    ending === 'cut short' && runnerLimit && cutNote(record, runnerLimit),
    record.hint,
  );
  const facts: WaitFacts = {
    timeout: record.timeLimit,
    elapsed: record.elapsed,
    attempts: record.attempts,
    lastValue: seen.lastValue,
    history: seen.sightings.map(({ at, count, value }) => ({ at, count, value })),
    wasCutShort: ending === 'cut short',
  };

  const isTimeout =
    ending === 'cut short' || ending === 'exhausted' || (ending === 'over' && !KINDS[record.kind].watches);
  const extra = isTimeout && onTimeout && (await runOnTimeout(onTimeout, timeForOnTimeout(runnerLimit)));

  const cause = finding && 'error' in finding ? { cause: finding.error } : undefined;
  const error = new (isTimeout ? WaitTimeoutError : WaitError)(paragraphs(story, extra), facts, cause);
  throw site.stamp(error, isError(cause?.cause) ? cause.cause : undefined);
}
