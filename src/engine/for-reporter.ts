import { KINDS } from '../options/kinds.js';
import { time } from '../platform/clock.js';
import type { Place } from '../report/call-site.js';
import type { EndedWait } from '../scope/runner.js';
import type { Wait } from './wait.js';

function limitOf<T>({ settings, timeline: { scope, budget, fakeClock }, elapsed }: Wait<T>): EndedWait['limit'] {
  const { kind, timeLimit, stableFor } = settings;
  if (KINDS[kind].watches || timeLimit === 0 || fakeClock?.isMoving || fakeClock?.elapsed) {
    return undefined;
  }
  const limit = scope?.limit;
  const runnerGave = (limit?.endsAt ?? Infinity) - budget.start.real;
  const setBy = runnerGave < timeLimit ? limit?.of : undefined;
  // `stableFor` takes the same time on any machine.
  const had = Math.min(timeLimit, runnerGave) - stableFor;
  return had > 0 && had < Infinity ? { used: elapsed - stableFor, had, setBy } : undefined;
}

function remarkOn<T>({ settings: { kind } }: Wait<T>, hasPassed: boolean): string | undefined {
  if (!hasPassed) return 'did not pass';
  const { lasts, passesIf } = KINDS[kind];
  if (passesIf === 'decided') return undefined;
  return lasts === 'timeout' ? 'a .not takes its whole timeout' : 'a window takes its whole duration';
}

/** Writes down a wait that is ending, for the reporter. */
export function endedWait<T>(wait: Wait<T>, hasPassed: boolean, findPlace: () => Place | undefined): EndedWait {
  return {
    took: time.clock.now() - wait.calledAt.real,
    remark: remarkOn(wait, hasPassed),
    limit: hasPassed ? limitOf(wait) : undefined,
    test: wait.timeline.scope?.task,
    findPlace,
  };
}
