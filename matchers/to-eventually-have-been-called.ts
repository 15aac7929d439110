import { called } from '../src/mailbox/spy-calls.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventuallyHaveBeenCalled(
  this: MatcherContext,
  spy: unknown,
  options?: unknown,
): Promise<MatcherResult> {
  return waitAsMatcher(this, { caller: toEventuallyHaveBeenCalled, options }, () => called(spy));
}
