import { NEVER_RECEIVE_OPTIONS, oneMessage, RECEIVE_OPTIONS, receiving } from '../src/mailbox/receiving.js';
import { checkingOrder, type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toReceive(this: MatcherContext, source: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const optionNames = this.isNot ? NEVER_RECEIVE_OPTIONS : RECEIVE_OPTIONS;
  return waitAsMatcher(this, { caller: toReceive, options: args[1], optionNames }, (isRetried, failOn) =>
    checkingOrder(this, args, () => receiving(source, oneMessage(args[0], !this.isNot, failOn), isRetried)),
  );
}
