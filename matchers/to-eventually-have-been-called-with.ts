import { calledWith } from '../src/mailbox/spy-calls.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventuallyHaveBeenCalledWith(
  this: MatcherContext,
  spy: unknown,
  ...args: unknown[]
): Promise<MatcherResult> {
  return waitAsMatcher(this, { caller: toEventuallyHaveBeenCalledWith, options: undefined }, () =>
    calledWith(spy, args),
  );
}
