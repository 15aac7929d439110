import type { Condition } from '../engine/condition.js';
import { WaitError } from '../errors/errors.js';
import { misuse } from '../errors/usage.js';
import { adviceOn, onlyIfConclusive } from '../evidence/errors.js';
import { currentDefaults } from '../options/defaults.js';
import type { IsRetried } from '../options/retry-on.js';
import { WAIT_OPTIONS } from '../options/settings.js';
import type { Hopeless } from '../patterns/fail-on.js';
import { requirePattern } from '../patterns/match.js';
import { isError } from '../platform/kinds.js';
import { indent, paragraphs, printBriefly } from '../print/print.js';
import { UNANSWERED } from '../report/story.js';
import { printThrown } from '../report/thrown.js';
import { explainFind, explainSearch, explainSources } from './explain.js';
import type { Queue } from './queue.js';
import { type Request, Search } from './search.js';
import { queueOf, requireCallPattern } from './source.js';

/** A message that has arrived stays, so there is nothing for `stableFor` to watch. */
export const NEVER_RECEIVE_OPTIONS = WAIT_OPTIONS.filter((name) => name !== 'stableFor');
export const RECEIVE_OPTIONS = [...NEVER_RECEIVE_OPTIONS, 'failOn'];

function whyClosed({ closed, isAwaitingExit, name }: Queue): Hopeless | undefined {
  if (!closed || isAwaitingExit) return undefined;
  const { reason } = closed;
  if (reason === undefined) return { why: `${name} is closed` };
  const text = isError(reason) ? reason.message : typeof reason === 'string' ? reason : printBriefly(reason);
  return { why: `${name} is closed: ${text}` };
}

/** The condition of every receive. Its value is the messages found, once there are any. */
export function receiving(
  source: unknown,
  request: Request,
  isRetried: IsRetried,
): Condition<unknown[] | undefined> & { probe(): unknown[] | undefined } {
  const queue = queueOf(source);
  request.patterns.forEach(requirePattern);
  if (queue.poll) [...request.patterns, request.failOn].forEach(requireCallPattern);
  if (request.failOn !== undefined && request.patterns.includes(undefined)) {
    throw misuse(
      'Option "failOn" does not apply to a receive of any message, as every message is awaited. Give a pattern.',
    );
  }
  const search = new Search(request, isRetried);
  if (request.patterns.length === 0) search.found = [];
  queue.join(search);
  return {
    probe() {
      queue.poll?.();
      queue.serve();
      return search.found;
    },
    accepts: (found) => found !== undefined,
    fatalError: () =>
      search.failure ??
      (queue.overflow
        ? { error: queue.overflow }
        : (search.found ?? search.hopeless)
          ? undefined
          : queue.sourceFailure),
    unanswered: () => search.unanswered,
    isHopeless: () => search.hopeless ?? whyClosed(queue),
    explain: () => paragraphs(explainSearch(search, queue), explainSources(queue)),
    explainPass: () => explainFind(search),
    hasHistory: false,
    wakeOn: queue.poll ? undefined : search.wakers.subscribe,
    onEnd: (hasPassed) => queue.leave(search, hasPassed),
  };
}

export function oneMessage(pattern: unknown, takes: boolean, failOn?: unknown): Request {
  return { patterns: [pattern], order: 'given', takes, failOn };
}

/** Makes one attempt, with no waiting. Returns the oldest match, or the error to fail with. */
export function receiveNow(
  name: string,
  source: unknown,
  [pattern, options]: unknown[],
  isNegated: boolean,
): { message: unknown; error?: undefined } | { error: Error } {
  if (options !== undefined) throw misuse(`${name} does not wait, so it takes no options.`);
  const { retryOn } = currentDefaults();
  const condition = receiving(source, oneMessage(pattern, !isNegated), isNegated ? onlyIfConclusive(retryOn) : retryOn);
  let hasPassed = false;
  try {
    const found = condition.probe();
    const fatal = condition.fatalError?.();
    if (fatal) throw fatal.error;
    const unanswered = isNegated ? condition.unanswered?.() : undefined;
    hasPassed = (found !== undefined) !== isNegated && !unanswered;
    if (hasPassed) return { message: found?.[0] };
    const [verdict, why] = unanswered
      ? [UNANSWERED, paragraphs(printThrown(unanswered.error), adviceOn(unanswered.error))]
      : found
        ? ['there should be no match, but there is', condition.explainPass?.(found) ?? '']
        : ['there is no match', condition.explain(found)];
    const facts = { timeout: 0, elapsed: 0, attempts: 1, lastValue: found?.[0], history: [], wasCutShort: false };
    return { error: new WaitError(paragraphs(`${name}: ${verdict}`, indent(why)), facts) };
  } finally {
    condition.onEnd?.(hasPassed);
  }
}
