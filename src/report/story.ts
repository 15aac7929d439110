import { time } from '../support/clock.js';
import { findFakeClock } from '../time/fake-clock.js';
import type { Ending, Progress } from '../engine/progress.js';
import { printHistory } from './history.js';
import { formatDuration, indent, paragraphs, plural, printBriefly } from '../support/print.js';
import { printThrown } from './thrown.js';

function nameOf<T>({ call, settings }: Progress<T>): string {
  return settings.message ?? call.name ?? call.caller.name;
}

function verdictOf<T>(progress: Progress<T>, ending: Ending): string {
  const { call, settings, timeline, condition, finished } = progress;
  const budget = formatDuration(settings.budget);
  const elapsed = formatDuration(timeline.fake.moved > 0 ? timeline.fake.moved : progress.elapsed);
  switch (ending) {
    case 'decided':
      return call.mustHold
        ? `should hold for ${budget}, but failed after ${elapsed}`
        : `should never match within ${budget}, but did after ${elapsed}`;
    case 'over':
      return call.mustHold ? `should not hold for all of ${budget}, but did` : `timed out after ${budget}`;
    case 'exhausted':
      return `gave up after ${elapsed}`;
    case 'hopeless':
      return `can no longer pass: ${condition.isHopeless?.(finished?.outcome?.returned?.value as T) ?? ''}`;
    case 'cut':
      return `timed out after ${formatDuration(progress.elapsed)}`;
    case 'unseen':
      return `could not watch its window of ${budget}`;
  }
}

/** The first line of a failure. */
export function headline<T>(progress: Progress<T>, ending: Ending): string {
  // How often a mailbox or a stub was looked at says nothing.
  const isCounted = progress.condition.hasHistory !== false || ending === 'exhausted';
  const count = isCounted ? ` (${plural(progress.attempts, 'attempt')})` : '';
  return `${nameOf(progress)}: ${verdictOf(progress, ending)}${count}`;
}

/** The last mismatch, or the last match where matching was the fault. */
function mismatchOf<T>({ call, condition, finished, miss }: Progress<T>): string | undefined {
  const outcome = call.isNegated ? finished?.outcome : miss;
  // No match is what a `.not` wants, so it is not why that failed.
  if (call.isNegated && outcome?.hasPassed === false) return 'Nothing had matched so far.';
  if (outcome?.thrown) return printThrown(outcome.thrown.error);
  if (!outcome?.returned) return undefined;
  const { value } = outcome.returned;
  if (outcome.hasPassed) return condition.explainPass?.(value) ?? `Received: ${printBriefly(value)}`;
  return condition.explain(value);
}

function hangOf<T>({ attempt, attempts, finished }: Progress<T>): string | undefined {
  if (!attempt || attempt.outcome) return undefined;
  const age = formatDuration(time.clock.now() - attempt.start);
  const note = `Attempt ${attempts} was still running after ${age} and was abandoned${finished ? '' : '; no attempt finished'}.`;
  const inner = [...attempt.scope.waits].slice(0, 3).map((wait) => indent(wait.describe()));
  return paragraphs(inner.length > 0 ? `${note} It was waiting for:` : note, ...inner);
}

function instabilityOf<T>({ call, settings, finished }: Progress<T>): string | undefined {
  if (settings.stableFor === 0 || call.isNegated) return undefined;
  const rule = `It had to keep passing for ${formatDuration(settings.stableFor)} (stableFor)`;
  return finished?.outcome?.hasPassed ? `${rule}, and was passing at the end, but not for that long.` : `${rule}.`;
}

function fakeTimeOf<T>({ timeline, elapsed }: Progress<T>): string | undefined {
  const { moved, mode } = timeline.fake;
  if (moved > 0) return `The fake clock moved ${formatDuration(moved)} in ${formatDuration(elapsed)} of real time.`;
  return mode === 'hold' && findFakeClock()
    ? "Timers are faked, and fakeTimers: 'hold' kept their clock still."
    : undefined;
}

/** All that a wait has seen. */
export function details<T>(progress: Progress<T>): string {
  const { history, timeline } = progress;
  const mismatch = mismatchOf(progress);
  return paragraphs(
    mismatch && indent(mismatch),
    instabilityOf(progress),
    hangOf(progress),
    progress.attempts > 1 && history.sightings.length > 0 && printHistory(history, timeline.fake.moved > 0),
    fakeTimeOf(progress),
  );
}

/** A wait that is still going, for the report of the wait around it. */
export function describeProgress<T>(progress: Progress<T>): string {
  return paragraphs(`${nameOf(progress)} (${plural(progress.attempts, 'attempt')})`, details(progress));
}
