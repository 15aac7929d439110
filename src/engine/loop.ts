import { type Ending, KINDS } from '../options/kinds.js';
import type { Budget } from '../platform/budget.js';
import { currentInstant } from '../platform/clock.js';
import { SLACK } from '../platform/durations.js';
import { turnWithTimers } from '../platform/sleeper.js';
import { nextPause } from './schedule.js';
import type { Progress } from './wait.js';

/** How long the running attempt may go on once the wait's time is up. */
function slackFor<T>({ settings, finished, slowest, timeline: { extraClock } }: Progress<T>): number {
  if (settings.timeLimit === 0) return SLACK.onlyChance;
  // No attempt fits into the time at all, or this one needs a clock that moves no further.
  if (!finished || extraClock?.isAwaited) return SLACK.usual;
  if (KINDS[settings.kind].watches) return SLACK.watching + slowest;
  // With `timeout: 100`, a slow machine may run the fake timer of 100 ms after 300 real ms. The attempt that follows
  // that timer starts with the time up, but is the only one that can see what the timer did.
  return extraClock?.elapsed ? SLACK.onlyChance : SLACK.usual;
}

/** A window or a negative wait cannot pass without its last attempt, unless that attempt needs time beyond the window. */
function afterHang<T>({ settings, finished, timeline }: Progress<T>): Ending {
  if (timeline.untilRunnerLimit <= 0) return 'cut short';
  return !KINDS[settings.kind].watches || (finished && timeline.extraClock?.holdsUpAttempt) ? 'over' : 'unseen';
}

/**
 * The one retry loop. It calls `conclude` as soon as it knows the ending: for a synchronous attempt, in the same tick.
 * It rejects on an error that is not retried, or when the wait is stopped. `KINDS` says what decides a wait.
 */
export async function loop<T, R>(progress: Progress<T>, conclude: (ending: Ending) => R | Promise<R>): Promise<R> {
  const { settings, condition, referee, timeline } = progress;
  const { lasts, passesIf } = KINDS[settings.kind];
  if (settings.delay > 0) {
    await timeline.delay(settings.delay, progress.calledAt);
    if (timeline.untilRunnerLimit <= 0) return conclude('cut short');
    progress.start = currentInstant();
  }

  const budget = timeline.open(lasts === 'duration' ? 'window' : 'timeout', settings.timeLimit, progress.start);
  let stable: Budget | undefined;
  let isStableOver = false;
  let isLast = settings.timeLimit === 0;

  for (;;) {
    timeline.throwIfStopped();
    const hasMetStableFor = stable ? isStableOver : settings.stableFor === 0;
    if (isLast || progress.attempts + 1 >= settings.maxAttempts) condition.beforeLastAttempt?.();
    const attempt = progress.startAttempt();
    if (!attempt.isSynchronous) {
      await timeline.awaitAttempt(
        () => attempt.outcome !== undefined,
        budget,
        () => slackFor(progress),
      );
    }
    timeline.throwIfStopped();

    const { outcome } = attempt;
    if (!outcome) return conclude(afterHang(progress));
    const fatal = condition.fatalError?.();
    if (fatal) throw fatal.error;
    const isDecided = referee.isDecidedBy(outcome.judgement) && hasMetStableFor;
    progress.noteFinished(attempt, outcome);
    const isEarly = isDecided && progress.checkIfEarly();
    // The history is for a failure, and a wait that passes at once should not pay for it.
    if (!isDecided || isEarly || passesIf === 'undecided') progress.remember(outcome);
    if (isDecided) return conclude(isEarly ? 'early' : 'decided');
    if (progress.checkIfHopeless(outcome)) return conclude(referee.undecided('hopeless'));
    if (progress.attempts >= settings.maxAttempts) return conclude(referee.undecided('exhausted'));
    if (isLast) return conclude(referee.undecided('over'));

    if (outcome.judgement.is !== 'match') {
      timeline.close(stable);
      stable = undefined;
    } else if (settings.stableFor > 0) {
      // A window as long as the timeout fits only if both start together, however long the first attempt took.
      const isFromStart = progress.attempts === 1 && (attempt.isSynchronous || settings.stableFor === budget.length);
      stable ??= timeline.open('window', settings.stableFor, isFromStart ? progress.start : undefined);
    }

    await timeline.pause(nextPause(settings, progress.paceAfter(attempt)));
    isLast = budget.isOver;
    if (!isLast && timeline.untilRunnerLimit <= 0) return conclude('cut short');
    isStableOver = stable?.isOver === true;
    // A stalled event loop can carry us past the deadline, or the end of `stableFor`, with work due but not yet run.
    if (isLast || (isStableOver && stable?.isOverdue)) await turnWithTimers();
    if (isLast) isStableOver = stable?.isOver === true;
  }
}
