import { VALUE_OPTIONS, WAIT_OPTIONS } from '../src/options/settings.js';
import type { Probe } from '../src/options/types.js';
import { matching, passing } from '../src/waits/conditions.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventually(this: MatcherContext, subject: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const probe = subject as Probe<unknown>;
  const optionNames = this.isNot ? WAIT_OPTIONS : VALUE_OPTIONS;
  return waitAsMatcher(this, { caller: toEventually, options: args[1], optionNames }, (settings) =>
    args.length === 0 ? passing(probe) : matching(probe, args, settings),
  );
}
