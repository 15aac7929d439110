import type { Probe } from '../src/options/types.js';
import { matching, passing } from '../src/waits/conditions.js';
import { checkingOrder, type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toConsistently(this: MatcherContext, subject: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const probe = subject as Probe<unknown>;
  return waitAsMatcher(this, { caller: toConsistently, options: args[1], isWindow: true, mustHold: true }, () =>
    args.length === 0 ? passing(probe) : checkingOrder(this, args, () => matching(probe, args[0])),
  );
}
