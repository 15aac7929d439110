import { NEVER_RECEIVE_OPTIONS, RECEIVE_OPTIONS, receivingOne } from '../src/mailbox/receiving.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toReceive(this: MatcherContext, source: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const optionNames = this.isNot ? NEVER_RECEIVE_OPTIONS : RECEIVE_OPTIONS;
  return waitAsMatcher(this, { caller: toReceive, options: args[1], optionNames }, receivingOne(source, args));
}
