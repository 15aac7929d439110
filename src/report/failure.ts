import type { Ending, Progress } from '../engine/progress.js';
import type { TestScope } from '../scope/test-scope.js';
import { isError } from '../support/values.js';
import type { CallSite } from '../support/call-site.js';
import { WaitError, type WaitFacts, WaitTimeoutError } from '../support/errors.js';
import { runOnTimeout } from './on-timeout.js';
import { formatDuration, paragraphs } from '../support/print.js';
import { details, headline } from './story.js';

const LONGEST_ON_TIMEOUT = 1000;

function cutNote<T>({ call, settings, timeline: { fake } }: Progress<T>, test: TestScope): string {
  const limit = `The test's own timeout of ${formatDuration(test.timeout)} ended this wait`;
  const budget = formatDuration(settings.budget);
  const isFakeSpent = fake.isOn && fake.moved >= settings.budget;
  if (!call.isWindow && !call.isNegated) {
    const advice = isFakeSpent
      ? 'Its fake time was spent, so only real I/O could have changed the result.'
      : 'To wait longer, give the test more time.';
    return `${limit}, which had ${budget}. ${advice}`;
  }
  const advice =
    isFakeSpent && !call.isWindow
      ? 'A .not needs its real time too. For a window on the fake clock, use assertConsistently or refuteReceive.'
      : 'Shorten the window or give the test more time.';
  return `${limit}: its window of ${budget} does not fit. ${advice}`;
}

/** Rejects with the error for a wait that failed. What it has seen is written down at once. */
export async function failure<T>(
  progress: Progress<T>,
  ending: Ending,
  site: CallSite,
  test: TestScope | undefined,
): Promise<never> {
  const { call, settings, history, finished, miss } = progress;
  if (ending === 'decided' && finished?.outcome) progress.remember(finished.outcome);
  const story = paragraphs(
    headline(progress, ending),
    details(progress),
    ending === 'cut' && test && cutNote(progress, test),
    progress.condition.hint,
  );
  const facts: WaitFacts = {
    timeout: settings.budget,
    elapsed: progress.elapsed,
    attempts: progress.attempts,
    lastValue: history.lastValue,
    history: history.sightings.map(({ at, count, value }) => ({ at, count, value })),
    wasCutShort: ending === 'cut',
  };

  const isTimeout = ending === 'cut' || ending === 'exhausted' || (ending === 'over' && !call.mustHold);
  let extra: string | undefined;
  if (isTimeout && settings.onTimeout) {
    // It may use half of the margin that is kept before the test's own timeout.
    const room = Math.max(0, progress.timeline.untilCut()) + (test?.margin ?? 0) / 2;
    extra = await runOnTimeout(settings.onTimeout, Math.min(LONGEST_ON_TIMEOUT, room));
  }

  const thrown = call.isNegated ? undefined : miss?.thrown;
  const Kind = isTimeout ? WaitTimeoutError : WaitError;
  const error = new Kind(paragraphs(story, extra), facts, thrown && { cause: thrown.error });
  throw site.stamp(error, isError(thrown?.error) ? thrown.error : undefined);
}
