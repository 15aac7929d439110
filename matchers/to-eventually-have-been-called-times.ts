import { called, calledTimes } from '../src/mailbox/spy-calls.js';
import { WAIT_OPTIONS } from '../src/options/settings.js';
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
  // A count of 0 is true from the start, so a time limit can only mean "no call for that long".
  if (times === 0 && (gives('timeout') || gives('deadline')) && !gives('stableFor')) {
    return waitAsMatcher(this, { caller, options, kind: this.isNot ? 'eventually' : 'never' }, () => called(spy));
  }
  const optionNames = WAIT_OPTIONS.filter((name) => times !== 0 || name !== 'notBefore');
  return waitAsMatcher(this, { caller, options, optionNames }, () => calledTimes(spy, times));
}
