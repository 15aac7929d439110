import { called, calledTimes } from '../src/mailbox/spy-calls.js';
import { read } from '../src/platform/kinds.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventuallyHaveBeenCalledTimes(
  this: MatcherContext,
  spy: unknown,
  times?: unknown,
  options?: unknown,
): Promise<MatcherResult> {
  const caller = toEventuallyHaveBeenCalledTimes;
  const gives = (name: string): boolean => read(options, name) !== undefined;
  if (times !== 0 || gives('stableFor')) return waitAsMatcher(this, { caller, options }, () => calledTimes(spy, times));
  // A count of 0 is true from the start, so it can only mean "no call while we watch".
  const watch = gives('timeout') || gives('deadline') ? 'never' : 'refutation';
  return waitAsMatcher(this, { caller, options, kind: this.isNot ? 'eventually' : watch }, () => called(spy));
}
