import { findSinonClock } from '../fake-time/fake-clock.js';
import { type Ending, KINDS } from '../options/kinds.js';
import { adviceOnError } from '../patterns/errors.js';
import { isFailedQuery } from '../patterns/failures.js';
import { time } from '../platform/clock.js';
import { ROOM, EXTRA_TIME } from '../platform/durations.js';
import { isError } from '../platform/kinds.js';
import type { CallSite } from '../report/call-site.js';
import { WaitError, type WaitFacts, WaitTimeoutError } from '../report/errors.js';
import { bound, formatDuration, indent, paragraphs, printBriefly, stripColour } from '../report/print.js';
import { runner } from '../scope/runner.js';
import type { RunnerLimit } from '../scope/timed-scope.js';
import { causeOf, details, headline } from './story.js';
import { printThrown } from './thrown.js';
import type { Wait } from './wait.js';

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
  if (!limit) return EXTRA_TIME.watching;
  const half = ROOM.report(limit.timeout) / 2;
  return Math.min(EXTRA_TIME.watching, Math.max(half, limit.endsAt - half - time.clock.now()));
}

function cutNote<T>(wait: Wait<T>, { of, timeout }: RunnerLimit): string {
  const { kind, timeLimit } = wait.settings;
  const fake = wait.timeline.fakeClock;
  const limit = `The ${of}'s own timeout of ${formatDuration(timeout)} ended this wait`;
  const isFakeSpent = fake?.isMoving && fake.elapsed >= timeLimit;
  if (!KINDS[kind].watches) {
    const advice = isFakeSpent
      ? 'Its fake time was spent, so only real I/O could have changed the result.'
      : `To wait longer, give the ${of} more time.`;
    return `${limit}, which had ${formatDuration(timeLimit)}. ${advice}`;
  }
  const job = fake?.jobs.running[0];
  if (job) return `${limit} while it waited for a ${job.kind} to end. Give the ${of} more time.`;
  const isOffClock = !fake && findSinonClock() ? ' Timers are faked, but this window ran on the real clock.' : '';
  return `${limit}: its window of ${formatDuration(timeLimit)} does not fit.${isOffClock} Shorten the window or give the ${of} more time.`;
}

/** The error of a query that missed has the page already. */
function printPage(cause: unknown): string | undefined {
  const page = isError(cause) && isFailedQuery(cause) ? undefined : runner.findPage?.()?.print();
  return page && `The page:\n${indent(bound(stripColour(page)))}`;
}

/** Rejects with the error for a wait that failed. What it has seen is written down at once. */
export async function failure<T>(wait: Wait<T>, ending: Ending, site: CallSite): Promise<never> {
  const { settings, condition, unanswered } = wait;
  const [seen, cause, runnerLimit] = [wait.history?.seen(), causeOf(wait), wait.timeline.scope?.limit];
  const isTimeout =
    ending === 'cut short' || ending === 'exhausted' || (ending === 'over' && !KINDS[settings.kind].watches);
  const story = paragraphs(
    headline(wait, ending),
    // They come first, because they are most often the cause.
    ...[...(wait.timeline.scope?.problems ?? [])].map((describe) => describe(wait.call.caller)),
    details(wait),
    ending === 'cut short' && runnerLimit && cutNote(wait, runnerLimit),
    unanswered ? adviceOnError(unanswered.error) : condition.hint?.(),
    isTimeout && printPage(cause?.error),
  );
  const facts: WaitFacts = {
    timeout: settings.timeLimit,
    elapsed: wait.elapsed,
    attempts: wait.attempts,
    lastValue: seen?.lastValue,
    history: seen?.rows.map(({ at, count, value }) => ({ at, count, value })) ?? [],
    wasCutShort: ending === 'cut short',
  };

  const { onTimeout } = settings;
  const extra = isTimeout && onTimeout && (await runOnTimeout(onTimeout, timeForOnTimeout(runnerLimit)));

  const error = new (isTimeout ? WaitTimeoutError : WaitError)(
    paragraphs(story, extra),
    facts,
    cause && { cause: cause.error },
  );
  throw site.stamp(error, isError(cause?.error) ? cause.error : undefined);
}
