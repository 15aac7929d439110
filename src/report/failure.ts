import type { CallSite } from '../errors/call-site.js';
import { WaitError, type WaitFacts, WaitTimeoutError } from '../errors/errors.js';
import type { Ending } from '../options/kinds.js';
import { formatDuration, paragraphs } from '../print/print.js';
import { isError } from '../values/kinds.js';
import { runOnTimeout } from './on-timeout.js';
import type { WaitRecord } from './record.js';
import { details, headline } from './story.js';

const LONGEST_ON_TIMEOUT = 1000;

function cutNote({ kind, budget, fake }: WaitRecord, testTimeout: number): string {
  const limit = `The test's own timeout of ${formatDuration(testTimeout)} ended this wait`;
  const isFakeSpent = fake.isInstalled && fake.moved >= budget;
  if (kind === 'eventually') {
    const advice = isFakeSpent
      ? 'Its fake time was spent, so only real I/O could have changed the result.'
      : 'To wait longer, give the test more time.';
    return `${limit}, which had ${formatDuration(budget)}. ${advice}`;
  }
  const advice =
    isFakeSpent && kind === 'never'
      ? 'A .not needs its real time too. For a window on the fake clock, use assertConsistently or refuteReceive.'
      : 'Shorten the window or give the test more time.';
  return `${limit}: its window of ${formatDuration(budget)} does not fit. ${advice}`;
}

/** Rejects with the error for a wait that failed. What it has seen is written down at once. */
export async function failure(record: WaitRecord, ending: Ending, site: CallSite): Promise<never> {
  const { seen, finding, test, onTimeout } = record;
  const story = paragraphs(
    headline(record, ending),
    details(record),
    ending === 'cut' && test && cutNote(record, test.timeout),
    record.hint,
  );
  const facts: WaitFacts = {
    timeout: record.budget,
    elapsed: record.elapsed,
    attempts: record.attempts,
    lastValue: seen.lastValue,
    history: seen.sightings.map(({ at, count, value }) => ({ at, count, value })),
    wasCutShort: ending === 'cut',
  };

  const isTimeout = ending === 'cut' || ending === 'exhausted' || (ending === 'over' && record.kind === 'eventually');
  const limit = Math.min(LONGEST_ON_TIMEOUT, test?.room ?? Infinity);
  const extra = isTimeout && onTimeout && (await runOnTimeout(onTimeout, limit));

  const cause = finding && 'error' in finding ? { cause: finding.error } : undefined;
  const error = new (isTimeout ? WaitTimeoutError : WaitError)(paragraphs(story, extra), facts, cause);
  throw site.stamp(error, isError(cause?.cause) ? cause.cause : undefined);
}
