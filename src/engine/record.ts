import { latestSubjectOf } from '../assertions/chai.js';
import type { Place } from '../errors/call-site.js';
import { adviceOn } from '../evidence/errors.js';
import { isNegative } from '../options/kinds.js';
import { time } from '../platform/clock.js';
import { printBriefly } from '../print/print.js';
import type { WaitRecord } from '../report/record.js';
import type { EndedWait } from '../scope/runner.js';
import { nameOfWait } from './condition.js';
import type { Progress } from './progress.js';

function findingOf<T>({ settings, condition, finished, miss, unanswered }: Progress<T>): WaitRecord['finding'] {
  if (unanswered) return unanswered;
  const outcome = isNegative(settings.kind) ? finished?.outcome : miss;
  // No match is what a `.not` wants, so it is not why that failed.
  if (isNegative(settings.kind) && outcome?.hasPassed === false) return { text: 'Nothing had matched so far.' };
  if (!outcome?.returned || outcome.thrown) return outcome?.thrown;
  const { value } = outcome.returned;
  if (!outcome.hasPassed) return { text: condition.explain(value) };
  return { text: condition.explainPass?.(value) ?? `Received: ${printBriefly(value)}` };
}

function runningOf<T>({ attempt }: Progress<T>): WaitRecord['running'] {
  if (!attempt || attempt.outcome) return undefined;
  const innerWaits = [...attempt.scope.waits].slice(0, 3).map((wait) => wait.describe());
  return { age: time.clock.now() - attempt.start, innerWaits };
}

/** Writes down where a wait stands, for its report. */
export function recordOf<T>(progress: Progress<T>): WaitRecord {
  const { call, settings, condition, timeline, scope } = progress;
  const outcome = progress.finished?.outcome;
  return {
    name: settings.message ?? nameOfWait(call),
    kind: settings.kind,
    timeLimit: settings.timeLimit,
    stableFor: settings.stableFor,
    elapsed: progress.elapsed,
    attempts: progress.attempts,
    hasHistory: condition.hasHistory !== false,
    seen: progress.history.seen(),
    subject: outcome?.returned ? outcome.returned.value : progress.finished && latestSubjectOf(progress.finished.scope),
    wasPassing: outcome?.hasPassed,
    finding: findingOf(progress),
    hopeless: progress.hopeless,
    running: runningOf(progress),
    fakeTimers: settings.fakeTimers,
    fake: call.holdsClockUnasked ? undefined : timeline.extraClock?.facts(),
    runnerLimit: scope?.limit,
    hint: progress.unanswered ? adviceOn(progress.unanswered.error) : condition.hint,
  };
}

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
