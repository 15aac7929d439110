import { NEVER_RECEIVE_OPTIONS, openSearch, RECEIVE_OPTIONS, receiving } from '../src/mailbox/receiving.js';
import { checkingOrder } from '../src/patterns/slips.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toReceive(this: MatcherContext, source: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const optionNames = this.isNot ? NEVER_RECEIVE_OPTIONS : RECEIVE_OPTIONS;
  return waitAsMatcher(this, { caller: toReceive, options: args[1], optionNames }, (settings, referee) =>
    checkingOrder(settings, args, () => receiving(openSearch(source, { patterns: [args[0]] }, settings, referee))),
  );
}
