import { oneMessage, RECEIVE_OPTIONS, receiving } from '../src/mailbox/receiving.js';
import { checkingOrder, type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toReceive(this: MatcherContext, source: unknown, ...args: unknown[]): Promise<MatcherResult> {
  return waitAsMatcher(this, { caller: toReceive, options: args[1], optionNames: RECEIVE_OPTIONS }, (isRetried) =>
    checkingOrder(this, args, () => receiving(source, oneMessage(args[0], !this.isNot), isRetried)),
  );
}
