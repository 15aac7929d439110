import { RECEIVE_OPTIONS, receivingOne } from '../src/mailbox/receiving.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toReceive(this: MatcherContext, source: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const call = { caller: toReceive, options: args[1], optionNames: RECEIVE_OPTIONS };
  return waitAsMatcher(this, call, receivingOne(source, args));
}
