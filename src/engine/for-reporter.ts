import { KINDS } from '../options/kinds.js';
import { adviceOnError } from '../patterns/errors.js';
import { time } from '../platform/clock.js';
import type { Place } from '../report/call-site.js';
import { printBriefly } from '../report/print.js';
import { latestSubjectOf } from '../scope/chai.js';
import type { EndedWait } from '../scope/runner.js';
import { nameOfWait } from './condition.js';
import type { WaitRecord } from './story.js';
import type { Progress } from './wait.js';

function findingOf<T>(progress: Progress<T>): WaitRecord['finding'] {
  const { settings, condition, finished, miss, referee, earlyAfter } = progress;
  if (referee.unanswered) return referee.unanswered;
  const { isNegative } = KINDS[settings.kind];
  const outcome = isNegative || earlyAfter !== undefined ? finished?.outcome : miss;
  if (!outcome) return undefined;
  const { judgement, returned } = outcome;
  // No match is what a `.not` wants, so it is not why that failed.
  if (isNegative && judgement.is !== 'match') return { text: 'Nothing had matched so far.' };
  if (!returned || judgement.thrown) return judgement.thrown;
  if (judgement.is !== 'match') return { text: condition.explain(returned.value) };
  return { text: condition.explainPass?.(returned.value) ?? `Received: ${printBriefly(returned.value)}` };
}

function runningOf<T>({ attempt }: Progress<T>): WaitRecord['running'] {
  if (!attempt || attempt.outcome) return undefined;
  const innerWaits = [...attempt.scope.waits].slice(0, 3).map((wait) => wait.describe());
  return { age: time.clock.now() - attempt.start, innerWaits };
}

/** Writes down where a wait stands, for its report. */
export function recordOf<T>(progress: Progress<T>): WaitRecord {
  const { call, settings, condition, referee, timeline, scope, earlyAfter } = progress;
  const outcome = progress.finished?.outcome;
  return {
    name: settings.message ?? nameOfWait(call),
    kind: settings.kind,
    timeLimit: settings.timeLimit,
    stableFor: settings.stableFor,
    early: earlyAfter === undefined ? undefined : { notBefore: settings.notBefore, after: earlyAfter },
    elapsed: progress.elapsed,
    attempts: progress.attempts,
    hasHistory: condition.hasHistory !== false,
    seen: progress.history.seen(),
    subject: outcome?.returned ? outcome.returned.value : progress.finished && latestSubjectOf(progress.finished.scope),
    wasPassing: outcome ? outcome.judgement.is === 'match' : undefined,
    finding: findingOf(progress),
    hopeless: progress.hopeless,
    running: runningOf(progress),
    fakeTimers: settings.fakeTimers,
    fake: call.holdsClockUnasked ? undefined : timeline.extraClock?.facts(),
    runnerLimit: scope?.limit,
    hint: referee.unanswered ? adviceOnError(referee.unanswered.error) : condition.hint?.(),
  };
}

function limitOf<T>({ settings, timeline, scope, start, elapsed }: Progress<T>): EndedWait['limit'] {
  const { kind, timeLimit, stableFor } = settings;
  if (KINDS[kind].watches || timeLimit === 0 || timeline.extraClock?.isDriven || timeline.extraClock?.elapsed) {
    return undefined;
  }
  const limit = scope?.limit;
  const runnerGave = (limit?.endsAt ?? Infinity) - start.real;
  const setBy = runnerGave < timeLimit ? limit?.of : undefined;
  // `stableFor` takes the same time on any machine.
  const had = Math.min(timeLimit, runnerGave) - stableFor;
  return had > 0 && had < Infinity ? { used: elapsed - stableFor, had, setBy } : undefined;
}

function remarkOn<T>({ settings: { kind } }: Progress<T>, hasPassed: boolean): string | undefined {
  if (!hasPassed) return 'did not pass';
  const { lasts, passesIf } = KINDS[kind];
  if (passesIf === 'decided') return undefined;
  return lasts === 'timeout' ? 'a .not takes its whole timeout' : 'a window takes its whole duration';
}

/** Writes down a wait that is ending, for the reporter. */
export function endedWait<T>(progress: Progress<T>, hasPassed: boolean, findPlace: () => Place | undefined): EndedWait {
  return {
    took: time.clock.now() - progress.calledAt.real,
    remark: remarkOn(progress, hasPassed),
    limit: hasPassed ? limitOf(progress) : undefined,
    test: progress.scope?.task,
    findPlace,
  };
}
