import { type Ending, KINDS } from '../options/kinds.js';
import type { Budget } from '../time/budget.js';
import { SLACK } from '../time/durations.js';
import { nextPause } from '../time/schedule.js';
import { turnWithTimers } from '../time/sleeper.js';
import type { Progress } from './progress.js';

/** Whether too much would go unseen, in a wait that watches all of its time, if the running attempt were given up. */
function needsAttempt<T>({ settings: { kind }, finished, timeline }: Progress<T>, spentBefore: number): boolean {
  if (kind === 'eventually') return false;
  // However slow a probe is, at a steady pace its last attempt begins in the second half.
  if (!finished || spentBefore < 1 / 2) return true;
  return KINDS[kind].decidedBy === 'miss' && !timeline.secondClock?.mayBeAwaited;
}

function slackFor<T>(progress: Progress<T>, spentBefore: number): number {
  const { settings, finished, timeline } = progress;
  if (settings.timeLimit === 0) return SLACK.onlyChance;
  if (!finished || timeline.secondClock?.isAwaited) return SLACK.usual;
  if (KINDS[settings.kind].decidedBy === 'miss' || needsAttempt(progress, spentBefore)) return SLACK.watching;
  // On a slow machine a second clock reaches the end of the budget only now, and no attempt has seen that yet.
  return timeline.secondClock?.elapsed ? SLACK.onlyChance : SLACK.usual;
}

function afterHang<T>(progress: Progress<T>, spentBefore: number): Ending {
  if (progress.timeline.untilRunnerLimit <= 0) return 'cut short';
  return needsAttempt(progress, spentBefore) ? 'unseen' : 'over';
}

/**
 * The one retry loop. It calls `conclude` in the same tick as the attempt that ends it, and rejects
 * on an error that is not retried or when the wait is stopped.
 */
export async function loop<T, R>(progress: Progress<T>, conclude: (ending: Ending) => R | Promise<R>): Promise<R> {
  const { settings, condition, timeline } = progress;
  const { lasts, decidedBy, passesIf } = KINDS[settings.kind];
  if (settings.delay > 0) {
    await timeline.delay(settings.delay);
    if (timeline.untilRunnerLimit <= 0) return conclude('cut short');
    progress.noteDelayOver();
  }

  const budget = timeline.open(lasts === 'duration' ? 'window' : 'timeout', settings.timeLimit, progress.start);
  let stable: Budget | undefined;
  let isLast = settings.timeLimit === 0;

  for (;;) {
    timeline.throwIfStopped();
    const isStable = stable ? stable.isOver : settings.stableFor === 0;
    const spentBefore = budget.shareSpent;
    const attempt = progress.startAttempt();
    const wasSynchronous = attempt.outcome !== undefined;
    if (!wasSynchronous) {
      await timeline.awaitAttempt(
        () => attempt.outcome !== undefined,
        budget,
        () => slackFor(progress, spentBefore),
      );
    }
    timeline.throwIfStopped();

    const { outcome } = attempt;
    if (!outcome) return conclude(afterHang(progress, spentBefore));
    const fatal = condition.fatalError?.();
    if (fatal) throw fatal.error;
    if (outcome.thrown?.isRetried === false) throw outcome.thrown.error;
    progress.noteFinished(attempt, outcome);
    const isDecided = decidedBy === 'miss' ? !outcome.hasPassed : outcome.hasPassed && isStable;
    // The history is for a failure, and a wait that passes at once should not pay for it.
    if (!isDecided || passesIf === 'undecided') progress.remember(outcome);
    if (isDecided) return conclude('decided');
    if (outcome.returned && condition.isHopeless?.(outcome.returned.value)) return conclude('hopeless');
    if (progress.attempts >= settings.maxAttempts) return conclude('exhausted');
    if (isLast) return conclude('over');

    if (!outcome.hasPassed) {
      timeline.close(stable);
      stable = undefined;
    } else if (settings.stableFor > 0) {
      const isFromStart = wasSynchronous && progress.attempts === 1;
      stable ??= timeline.open('window', settings.stableFor, isFromStart ? progress.start : undefined);
    }

    await timeline.pause(nextPause(settings, progress.attempts, progress.elapsed, attempt.cost));
    isLast = budget.isOver;
    if (!isLast && timeline.untilRunnerLimit <= 0) return conclude('cut short');
    // A stalled event loop can carry us past the deadline with the awaited work due but not yet run.
    if (isLast) await turnWithTimers();
  }
}
