import { type Ending, KINDS } from '../options/kinds.js';
import { time } from '../support/clock.js';
import { nextPause } from '../time/schedule.js';
import type { Span } from '../time/span.js';
import { Attempt } from './attempt.js';
import { Context } from './context.js';
import type { Progress } from './progress.js';

/** How long an attempt may run on past the deadline. */
const GRACE = 50;
/** The same where giving up early would be a flaky failure. */
const LONG_GRACE = 500;

function graceFor<T>({ settings, finished, timeline }: Progress<T>): number {
  const mustFinish = KINDS[settings.kind].decidedBy === 'miss' && finished !== undefined && !timeline.fake.isOn;
  return mustFinish ? 2 * LONG_GRACE : settings.budget === 0 ? LONG_GRACE : GRACE;
}

function afterHang<T>({ settings: { kind }, finished, timeline }: Progress<T>): Ending {
  if (timeline.untilCut() <= 0) return 'cut';
  if (!finished) return kind === 'eventually' ? 'over' : 'unseen';
  // On a fake clock the last look may await a timer past the window, which is no fault.
  return KINDS[kind].decidedBy === 'miss' && !timeline.fake.isOn ? 'unseen' : 'over';
}

async function sitOut<T>({ timeline, settings }: Progress<T>): Promise<void> {
  const delay = timeline.open('window', settings.delay);
  timeline.fake.pause();
  while (!timeline.isOver(delay) && timeline.untilCut() > 0) await timeline.beat(Infinity, true);
  timeline.close(delay);
}

/**
 * The one retry loop. It calls `onEnd` in the same tick as the attempt that ends it, and rejects
 * on an error that is not retried or when the wait is stopped.
 */
export async function loop<T, R>(
  progress: Progress<T>,
  onEnd: (ending: Ending, progress: Progress<T>) => R | Promise<R>,
): Promise<R> {
  const { settings, condition, timeline } = progress;
  const { lasts, decidedBy, passesIf } = KINDS[settings.kind];
  const conclude = (ending: Ending): R | Promise<R> => onEnd(ending, progress);
  const isPolling = settings.hasOwnInterval || !(settings.wakeOn ?? condition.wakeOn);
  const interval = isPolling ? settings.interval : Infinity;
  if (settings.delay > 0) await sitOut(progress);
  if (settings.delay > 0 && timeline.untilCut() <= 0) return conclude('cut');

  progress.start = time.clock.now();
  const kind = lasts === 'duration' ? 'window' : settings.kind === 'never' ? 'negative' : 'timeout';
  const budget = timeline.open(kind, settings.budget, progress.start);
  let stable: Span | undefined;
  let isLast = settings.budget === 0;

  for (;;) {
    timeline.sleeper.throwIfStopped();
    const isStable = stable ? timeline.isOver(stable) : settings.stableFor === 0;
    const context = new Context(++progress.attempts, progress.end);
    const attempt = (progress.attempt = new Attempt(condition, context, timeline));
    const wasSynchronous = attempt.outcome !== undefined;
    if (!wasSynchronous) await attempt.settle(budget, graceFor(progress));
    timeline.sleeper.throwIfStopped();

    const { outcome } = attempt;
    if (!outcome) return conclude(afterHang(progress));
    const fatal = condition.fatalError?.();
    if (fatal) throw fatal.error;
    if (outcome.thrown && !settings.isRetried(outcome.thrown.error)) throw outcome.thrown.error;
    progress.finished = attempt;
    if (!outcome.hasPassed) progress.miss = outcome;
    const isDecided = decidedBy === 'miss' ? !outcome.hasPassed : outcome.hasPassed && isStable;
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

    await timeline.pause(nextPause(interval, progress.attempts, progress.elapsed, attempt.cost));
    isLast = timeline.isOver(budget);
    if (!isLast && timeline.untilCut() <= 0) return conclude('cut');
    // A stalled event loop can carry us past the deadline with the awaited work due but not yet run.
    if (isLast) await timeline.sleeper.turn(true);
  }
}
