import { receiveNow } from '../src/mailbox/receiving.js';
import { CallSite } from '../src/report/call-site.js';
import { failed, type MatcherContext, type MatcherResult, nameOfMatcherCall, passed } from './waiting.js';

export function toHaveReceived(this: MatcherContext, source: unknown, ...args: unknown[]): MatcherResult {
  const kind = this.isNot ? 'refutation' : 'eventually';
  const { error } = receiveNow(nameOfMatcherCall(this, toHaveReceived), source, args, kind);
  return error ? failed(this, new CallSite(toHaveReceived).stamp(error)) : passed(this);
}
