import { calledTimes } from '../src/mailbox/spy-calls.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventuallyHaveBeenCalledTimes(
  this: MatcherContext,
  spy: unknown,
  times?: unknown,
  options?: unknown,
): Promise<MatcherResult> {
  return waitAsMatcher(this, { caller: toEventuallyHaveBeenCalledTimes, options }, () => calledTimes(spy, times));
}
