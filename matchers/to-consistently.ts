import type { Probe } from '../src/options/types.js';
import { matching, passing } from '../src/waits/conditions.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toConsistently(this: MatcherContext, subject: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const probe = subject as Probe<unknown>;
  const kind = this.isNot ? 'notConsistently' : 'consistently';
  return waitAsMatcher(this, { caller: toConsistently, options: args[1], kind }, (settings) =>
    args.length === 0 ? passing(probe) : matching(probe, args, settings),
  );
}
