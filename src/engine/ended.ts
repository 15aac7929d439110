import type { Place } from '../errors/call-site.js';
import { time } from '../platform/clock.js';
import type { EndedWait } from '../scope/runner.js';
import type { Progress } from './progress.js';

function limitOf<T>({ settings, timeline, scope, start, elapsed }: Progress<T>): EndedWait['limit'] {
  const { kind, timeLimit, stableFor } = settings;
  if (kind !== 'eventually' || timeLimit === 0 || timeline.extraClock?.isDriven || timeline.extraClock?.elapsed) {
    return undefined;
  }
  const limit = scope?.limit;
  const runnerGave = (limit?.endsAt ?? Infinity) - start;
  const setBy = runnerGave < timeLimit ? limit?.of : undefined;
  // `stableFor` takes the same time on any machine.
  const had = Math.min(timeLimit, runnerGave) - stableFor;
  return had > 0 && had < Infinity ? { used: elapsed - stableFor, had, setBy } : undefined;
}

function remarkOn<T>({ settings: { kind } }: Progress<T>, hasPassed: boolean): string | undefined {
  if (!hasPassed) return 'did not pass';
  if (kind === 'never') return 'a .not takes its whole timeout';
  return kind === 'consistently' || kind === 'refutation' ? 'a window takes its whole duration' : undefined;
}

/** Writes down a wait that is ending, for the reporter. */
export function endedWait<T>(progress: Progress<T>, hasPassed: boolean, findPlace: () => Place | undefined): EndedWait {
  return {
    took: time.clock.now() - progress.calledAt,
    remark: remarkOn(progress, hasPassed),
    limit: hasPassed ? limitOf(progress) : undefined,
    test: progress.scope?.task,
    findPlace,
  };
}
