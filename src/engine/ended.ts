import type { Place } from '../errors/call-site.js';
import { time } from '../platform/clock.js';
import type { EndedWait } from '../scope/ended-wait.js';
import type { Progress } from './progress.js';

function limitOf<T>({ settings, timeline, test, start, elapsed }: Progress<T>): EndedWait['limit'] {
  const { kind, budget, stableFor } = settings;
  if (kind !== 'eventually' || budget === 0 || timeline.fake.isDriven || timeline.fake.elapsed > 0) return undefined;
  const testHad = test ? test.cutOff() + test.margin - start : Infinity;
  // `stableFor` takes the same time on any machine.
  const had = Math.min(budget, testHad) - stableFor;
  return had > 0 && had < Infinity ? { used: elapsed - stableFor, had, isTests: testHad < budget } : undefined;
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
    test: progress.test?.task,
    findPlace,
  };
}
