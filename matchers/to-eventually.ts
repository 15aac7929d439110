import { VALUE_OPTIONS } from '../src/options/settings.js';
import type { Probe } from '../src/options/types.js';
import { matching, passing } from '../src/waits/conditions.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventually(this: MatcherContext, subject: unknown, ...args: unknown[]): Promise<MatcherResult> {
  const probe = subject as Probe<unknown>;
  return waitAsMatcher(this, { caller: toEventually, options: args[1], optionNames: VALUE_OPTIONS }, (settings) =>
    args.length === 0 ? passing(probe) : matching(probe, args, settings),
  );
}
