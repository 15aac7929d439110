import type { Condition, Define } from '../engine/condition.js';
import { UNANSWERED } from '../engine/story.js';
import { printThrown } from '../engine/thrown.js';
import { currentDefaults } from '../options/defaults.js';
import { type Kind, KINDS } from '../options/kinds.js';
import { checkArgumentOrder } from '../options/misplaced.js';
import { type Settings, VALUE_OPTIONS } from '../options/settings.js';
import { adviceOnError } from '../patterns/errors.js';
import { isMatch, type Judgement, MATCH, matchIf, MISS, PENDING } from '../patterns/judgement.js';
import { nameOfMatcher } from '../patterns/parts.js';
import { type CompiledPattern, compileFailOn, compilePattern } from '../patterns/pattern.js';
import { WaitError } from '../report/errors.js';
import { indent, paragraphs } from '../report/print.js';
import { misuse } from '../report/usage.js';
import { explainFind, explainSearch } from './explain.js';
import { Search, type Wanted } from './search.js';
import { queueOf } from './source.js';

/** A message that has arrived stays, so there is nothing for `stableFor` to watch. */
export const RECEIVE_OPTIONS = VALUE_OPTIONS.filter((name) => name !== 'stableFor');

/** Stands for a pattern that was left out. */
const ANY = Symbol('any message');
const NULLISH = 'expect.anything() matches neither null nor undefined. To take those too, write () => true.';

/** With `anything`, the runner's matcher decides. A failure speaks of "any message" either way. */
function anyMessage(noun: string, anything?: CompiledPattern): CompiledPattern {
  const describe = (): string => `any ${noun}`;
  const judge = (value: unknown): Judgement => anything?.judge(value) ?? MATCH;
  const adviceOn = (value: unknown): string | undefined => (judge(value).is === 'miss' ? NULLISH : undefined);
  return { source: undefined, judge, describe, explain: describe, adviceOn };
}

/** Starts to look for one message for each pattern. From now on, the search must be ended with `queue.leave`. */
export function openSearch(
  source: unknown,
  { patterns, order = 'given', isExact = false }: { patterns: unknown[] } & Partial<Pick<Wanted, 'order' | 'isExact'>>,
  { kind, retryOn, failOn, fakeTimers }: Pick<Settings, 'kind' | 'retryOn' | 'failOn' | 'fakeTimers'>,
): Search {
  const queue = queueOf(source);
  const { isNegative } = KINDS[kind];
  const compile = (pattern: unknown): CompiledPattern => {
    if (pattern === ANY || (pattern === undefined && isNegative)) return anyMessage(queue.noun);
    if (nameOfMatcher(pattern) === 'Anything') return anyMessage(queue.noun, compilePattern(pattern, retryOn));
    if (pattern !== undefined) return compilePattern(queue.readPattern(pattern), retryOn);
    throw misuse(
      `The pattern is undefined, as a misspelt name would be. For any ${queue.noun}, leave the pattern out, or write expect.anything().`,
    );
  };
  const forbidden = failOn === undefined ? undefined : queue.readPattern(failOn);
  const checkFailOn = compileFailOn(forbidden, retryOn, `a ${queue.noun}`);
  const wanted: Wanted = {
    patterns: Array.from(patterns, compile),
    order,
    isExact,
    fakeTimers,
    isRefutation: isNegative,
    failOn: failOn === undefined ? undefined : (content) => checkFailOn(content.valueFor(forbidden)),
  };
  queue.poll?.();
  const search = new Search(queue, wanted);
  queue.join(search);
  return search;
}

/** Brings a search up to date, and returns its messages once it has found them. */
function update(search: Search): unknown[] | undefined {
  search.queue.poll?.();
  search.queue.serve();
  return search.found?.map(({ content }) => content.original);
}

function judge(search: Search, isLastAttempt: boolean): Judgement {
  const { queue, wanted } = search;
  if (isLastAttempt || queue.closed) search.examineUnendedLines();
  const thrown = search.failure ?? queue.overflow;
  if (thrown) return { is: 'fatal', thrown };
  const { found, deadEnd, answer } = search;
  if (queue.sourceFailure && !deadEnd && (!found || wanted.isExact)) {
    const note = `got this error from its source.\n\n${indent(explainSearch(search))}`;
    return { is: 'fatal', thrown: queue.sourceFailure, note };
  }
  if (found && !deadEnd) return MATCH;
  if (!wanted.isRefutation) return PENDING;
  // The search has looked for near misses already.
  return answer.is === 'miss' ? MISS : answer;
}

/** The condition of every receive. */
export function receiving(search: Search): Condition<unknown[] | undefined> {
  const { queue } = search;
  return {
    probe: () => update(search),
    judge: (_found, _evidence, isLastAttempt) => judge(search, isLastAttempt),
    matchedAt() {
      const { first } = search;
      // A message that was there already came before the call, by any clock.
      return first && first.order >= search.firstNew ? first.arrival : { test: -Infinity };
    },
    deadEnd: () => search.deadEnd ?? queue.closed,
    explain: () => explainSearch(search),
    explainPass: () => explainFind(search),
    hasHistory: false,
    wakeOn: queue.poll ? undefined : search.wakers.subscribe,
    onEnd: (hasPassed) => queue.leave(search, hasPassed),
  };
}

/** The condition of the window that follows an exact receive. */
export function receivingNoMore(search: Search): Condition<unknown[] | undefined> {
  return {
    ...receiving(search),
    judge(_found, _evidence, isLastAttempt) {
      const judgement = judge(search, isLastAttempt);
      return judgement.is === 'fatal' ? judgement : matchIf(!search.stray);
    },
  };
}

/** The condition of a wait for one message. `args` are its pattern and its options, as the user gave them. */
export function receivingOne(source: unknown, args: unknown[]): Define<unknown[] | undefined> {
  return (settings) => {
    const hint = checkArgumentOrder(args, settings);
    return { hint, ...receiving(openSearch(source, { patterns: [args.length > 0 ? args[0] : ANY] }, settings)) };
  };
}

/** The verdict and the details for a check that does not wait. */
function explainNow(search: Search, { thrown }: Judgement): string {
  if (thrown) {
    return paragraphs(UNANSWERED, indent(printThrown(thrown.error)), indent(adviceOnError(thrown.error)));
  }
  if (search.found) return paragraphs('there should be no match, but there is', indent(explainFind(search)));
  return paragraphs('there is no match', indent(explainSearch(search)));
}

/** Makes one attempt, with no waiting. Returns the oldest match, or the error to fail with. */
export function receiveNow(
  name: string,
  source: unknown,
  args: unknown[],
  kind: Kind,
): { message?: unknown; error?: Error } {
  if (args[1] !== undefined) throw misuse(`${name} does not wait, so it takes no options.`);
  const search = openSearch(source, { patterns: [args.length > 0 ? args[0] : ANY] }, { ...currentDefaults(), kind });
  let isPass = false;
  try {
    const found = update(search);
    const judgement = judge(search, true);
    isPass = isMatch(judgement) !== KINDS[kind].isNegative && judgement.is !== 'no answer';
    if (isPass) return { message: found?.[0] };
    const facts = { timeout: 0, elapsed: 0, attempts: 1, lastValue: found?.[0], history: [], wasCutShort: false };
    return { error: new WaitError(`${name}: ${explainNow(search, judgement)}`, facts) };
  } finally {
    search.queue.leave(search, isPass);
  }
}
