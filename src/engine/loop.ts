import { type Ending, KINDS } from '../options/kinds.js';
import { time } from '../platform/clock.js';
import type { Budget } from '../time/budget.js';
import { nextPause } from '../time/schedule.js';
import { turnWithTimers } from '../time/sleeper.js';
import { Attempt } from './attempt.js';
import { Context } from './context.js';
import type { Progress } from './progress.js';

/** How long an attempt may run on past the deadline. */
const OVERTIME = {
  usual: 50,
  /** Where giving up early would be a flaky failure. */
  onlyLook: 500,
  /** Where the wait would otherwise have seen too little to pass. */
  needed: 1000,
};

/** Whether too much would go unseen, in a wait that watches all of its time, if the running attempt were given up. */
function needsAttempt<T>({ settings: { kind }, finished, spentBeforeAttempt, timeline }: Progress<T>): boolean {
  if (kind === 'eventually') return false;
  // However slow a probe is, at a steady pace its last attempt begins in the second half.
  if (!finished || spentBeforeAttempt < 1 / 2) return true;
  // What must hold has to be seen to the end, but the last look may await a fake timer beyond that.
  return KINDS[kind].decidedBy === 'miss' && !timeline.fake.hasTimer;
}

function overtimeFor<T>(progress: Progress<T>): number {
  const { settings, finished, timeline } = progress;
  if (settings.budget === 0) return OVERTIME.onlyLook;
  if (!finished || timeline.fake.looks.awaitsTimer) return OVERTIME.usual;
  if (KINDS[settings.kind].decidedBy === 'miss' || needsAttempt(progress)) return OVERTIME.needed;
  // On a slow machine a fake clock reaches the end of the budget only now, and no attempt has seen that yet.
  return timeline.fake.elapsed > 0 ? OVERTIME.onlyLook : OVERTIME.usual;
}

function afterHang<T>(progress: Progress<T>): Ending {
  if (progress.timeline.untilCut <= 0) return 'cut';
  return needsAttempt(progress) ? 'unseen' : 'over';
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
    if (timeline.untilCut <= 0) return conclude('cut');
  }

  progress.start = time.clock.now();
  const budget = timeline.open(lasts === 'duration' ? 'window' : 'timeout', settings.budget, progress.start);
  let stable: Budget | undefined;
  let isLast = settings.budget === 0;

  for (;;) {
    timeline.throwIfStopped();
    const isStable = stable ? stable.isOver : settings.stableFor === 0;
    progress.spentBeforeAttempt = budget.shareSpent;
    const context = new Context(++progress.attempts, progress.end);
    const attempt = (progress.attempt = new Attempt(condition, settings.isRetried, context, timeline));
    const wasSynchronous = attempt.outcome !== undefined;
    if (!wasSynchronous) {
      await timeline.awaitAttempt(
        () => attempt.outcome !== undefined,
        budget,
        () => overtimeFor(progress),
      );
    }
    timeline.throwIfStopped();

    const { outcome } = attempt;
    if (!outcome) return conclude(afterHang(progress));
    const fatal = condition.fatalError?.();
    if (fatal) throw fatal.error;
    if (outcome.thrown?.isRetried === false) throw outcome.thrown.error;
    progress.finished = attempt;
    if (!outcome.hasPassed) progress.miss = outcome;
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

    await timeline.pause(nextPause(progress.interval, progress.attempts, progress.elapsed, attempt.cost));
    isLast = budget.isOver;
    if (!isLast && timeline.untilCut <= 0) return conclude('cut');
    // A stalled event loop can carry us past the deadline with the awaited work due but not yet run.
    if (isLast) await turnWithTimers();
  }
}
