import type { Call, Define } from '../src/engine/condition.js';
import { retry } from '../src/engine/retry.js';
import { oneLine } from '../src/report/print.js';
import { follow, forRunner } from '../src/scope/owner.js';

/** What we use of the `this` that runners give a matcher. */
export interface MatcherContext {
  isNot?: boolean | undefined;
  /** Vitest's Chai assertion, which is the only place that has the label of `expect(value, 'label')`. */
  assertion?: unknown;
}

export interface MatcherResult {
  pass: boolean;
  message: () => string;
}

export function passed({ isNot }: MatcherContext): MatcherResult {
  return { pass: !isNot, message: () => '' };
}

/** The runner counts the assertion, and then calls `message`. That call throws, so the user gets our own error. */
export function failed({ isNot = false }: MatcherContext, error: unknown): MatcherResult {
  return {
    pass: isNot,
    message: () => {
      throw error;
    },
  };
}

export function nameOfMatcherCall({ isNot, assertion }: MatcherContext, matcher: Call['caller']): string {
  const label = (assertion as { __flags?: { message?: unknown } } | undefined)?.__flags?.message;
  const name = isNot ? `not.${matcher.name}` : matcher.name;
  return label && typeof label === 'string' ? `${oneLine(label)}: ${name}` : name;
}

/** Runs a wait as a matcher. The engine does the negating, so that no error can pass under `.not`. */
export function waitAsMatcher<T>(context: MatcherContext, call: Call, define: Define<T>): Promise<MatcherResult> {
  const kind = context.isNot ? 'never' : 'eventually';
  // The spread goes last, because V8 is many times slower at adding fields after a spread.
  const result = follow(
    retry({ name: nameOfMatcherCall(context, call.caller), kind, counts: 'nothing', ...call }, define),
    () => passed(context),
    (error: unknown) => failed(context, error),
  );
  return forRunner(result);
}
