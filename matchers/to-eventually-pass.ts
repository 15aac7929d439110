import type { Probe } from '../src/options/types.js';
import { passing } from '../src/waits/conditions.js';
import { type MatcherContext, type MatcherResult, waitAsMatcher } from './waiting.js';

export function toEventuallyPass(this: MatcherContext, block: unknown, options?: unknown): Promise<MatcherResult> {
  return waitAsMatcher(this, { caller: toEventuallyPass, options }, () => passing(block as Probe<unknown>));
}
