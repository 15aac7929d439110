import type { Probe } from '../src/options/types.js';
import { matching, passing } from '../src/waits/conditions.js';
import { checkingOrder, type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toConsistently(this: MatcherContext, subject: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const probe = subject as Probe<unknown>;
  const kind = this.isNot ? 'notConsistently' : 'consistently';
  return waitAsMatcher(this, { caller: toConsistently, options: args[1], kind }, () =>
    args.length === 0
      ? passing(probe, this.isNot)
      : checkingOrder(this, args, () => matching(probe, args[0], this.isNot)),
  );
}
