import type { Call, Condition } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { isFullTimeout } from '../errors/errors.js';
import { wrongValue } from '../errors/usage.js';
import { isTruthy } from '../evidence/results.js';
import { refuseUnfinished } from '../evidence/unfinished.js';
import { isNotYet, type IsRetried } from '../options/retry-on.js';
import { VALUE_OPTIONS, WAIT_OPTIONS } from '../options/settings.js';
import type { AttemptContext, Probe, WaitOptions } from '../options/types.js';
import { printPattern } from '../patterns/explain.js';
import { namedFields } from '../patterns/fields.js';
import { matches, requirePattern } from '../patterns/match.js';
import type { FailOn, Pattern, Widened } from '../patterns/types.js';
import { currentAttempt, noEvidence } from '../scope/attempt-scope.js';
import { follow } from '../scope/owner.js';
import { expecting, failingOn } from './conditions.js';

/** A pattern, and what to do with a value that matches it. */
export type Case<T> = readonly [pattern: Pattern<Widened<T>>, handler: (value: T) => unknown];

/** A condition, and what to do with its truthy value. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a list cannot tie each handler to its own condition
export type Branch = readonly [condition: Probe<unknown>, handler: (value: any) => unknown];

type ResultOf<Clauses extends readonly (readonly [unknown, (value: never) => unknown])[]> = Awaited<
  ReturnType<Clauses[number][1]>
>;

type Handler = (value: unknown) => unknown;
type Clause = readonly [unknown, Handler];

function requireClauses(what: string, clauses: unknown, head: 'pattern' | 'condition'): Clause[] {
  const isClause = (clause: unknown): boolean =>
    Array.isArray(clause) &&
    clause.length === 2 &&
    typeof clause[1] === 'function' &&
    (head === 'pattern' || typeof clause[0] === 'function');
  if (!Array.isArray(clauses) || clauses.length === 0 || !clauses.every(isClause)) {
    throw wrongValue(what, `a list of one or more [${head}, handler] pairs`, clauses);
  }
  if (head === 'pattern') for (const [pattern] of clauses as Clause[]) requirePattern(pattern);
  return clauses as Clause[];
}

function findCase(cases: readonly Clause[], value: unknown, isRetried: IsRetried): Handler | undefined {
  return cases.find(([pattern]) => matches(pattern, value, isRetried))?.[1];
}

/**
 * Runs a wait whose condition picks a handler.
 * The handler, or `otherwise`, runs after the wait, so it is not retried.
 */
function choose<T>(
  caller: Call['caller'],
  options: { otherwise?: unknown } | undefined,
  optionNames: readonly string[],
  define: (isRetried: IsRetried, pick: (action: () => unknown) => void) => Condition<T>,
): Promise<unknown> {
  let action: () => unknown;
  // The probe's last value. The error's `lastValue` will not do: it may be what an assertion inside the probe received.
  let last: unknown;
  const otherwise = options?.otherwise;
  const wait = retry<T>({ caller, options, optionNames: [...optionNames, 'otherwise'] }, (isRetried, failOn) => {
    if (otherwise !== undefined && typeof otherwise !== 'function') {
      requireClauses('Option "otherwise", if it is not a function,', otherwise, 'pattern');
    }
    const condition = failingOn(
      define(isRetried, (picked) => (action = picked)),
      isRetried,
      failOn,
    );
    return { ...condition, accepts: (value, evidence) => condition.accepts((last = value), evidence) };
  });
  return follow(
    wait,
    () => action(),
    (error: unknown) => {
      if (otherwise === undefined || !isFullTimeout(error)) throw error;
      const handler = Array.isArray(otherwise)
        ? findCase(otherwise as Clause[], last, isNotYet)
        : (otherwise as Handler);
      if (!handler) throw error;
      return handler(last);
    },
  );
}

/**
 * Waits until a value of `probe` matches one of the cases. Runs the handler of the first case that matches, and
 * resolves with its result. After `timeout` (default: 3 s) the wait fails, or runs `otherwise` if you give that option.
 *
 * @example
 * const rows = await waitForCase(() => api.getJob(id), [
 *   [like({ status: 'done' }), (job) => job.rows],
 *   [like({ status: 'failed' }), (job) => { throw new Error(job.reason); }],
 * ]);
 */
export function waitForCase<T, const Cases extends readonly Case<T>[], Otherwise = never>(
  probe: Probe<T>,
  cases: Cases,
  options?: WaitOptions & NoInfer<FailOn<Widened<T>>> & { otherwise?: (last: T | undefined) => Otherwise },
): Promise<ResultOf<Cases> | Awaited<Otherwise>>;
/**
 * Waits until a value of `probe` matches one of the cases. After `timeout` (default: 3 s), the last value is tried
 * against the cases in `otherwise`. If none of those matches, the wait fails.
 */
export function waitForCase<T, const Cases extends readonly Case<T>[], const Otherwise extends readonly Case<T>[]>(
  probe: Probe<T>,
  cases: Cases,
  options: WaitOptions & NoInfer<FailOn<Widened<T>>> & { otherwise: Otherwise },
): Promise<ResultOf<Cases> | ResultOf<Otherwise>>;
export function waitForCase(probe: Probe<unknown>, cases: unknown, options?: object): Promise<unknown> {
  return choose(waitForCase, options, VALUE_OPTIONS, (isRetried, pick) => {
    const clauses = requireClauses('The cases', cases, 'pattern');
    const patterns = clauses.map(([pattern]) => pattern);
    return {
      probe,
      accepts(value) {
        const handler = findCase(clauses, value, isRetried);
        if (handler) pick(() => handler(value));
        return handler !== undefined;
      },
      explain: (value) => expecting(patterns.map(printPattern).join('\n      or: '))(value),
      namedFields: (value) => namedFields(patterns, value),
    };
  });
}

/**
 * Calls the conditions in order until a result is truthy.
 * A condition that throws a retried error gives `undefined`.
 */
async function resultsOf(branches: Clause[], context: AttemptContext, isRetried: IsRetried): Promise<unknown[]> {
  const results: unknown[] = [];
  for (const [condition] of branches) {
    try {
      const result = await (condition as Probe<unknown>)(context);
      refuseUnfinished(result, currentAttempt()?.evidence ?? noEvidence());
      results.push(result);
    } catch (error) {
      if (!isRetried(error)) throw error;
      results.push(undefined);
    }
    if (isTruthy(results.at(-1)) || context.signal.aborted) break;
  }
  return results;
}

/**
 * Waits until one of the conditions is truthy. Runs the handler of the first such condition, and resolves with its
 * result. After `timeout` (default: 3 s) the wait fails, or runs `otherwise` if you give that option.
 *
 * @example
 * const page = await waitForFirst([
 *   [() => session.isSignedIn, () => 'home'],
 *   [() => session.error, () => 'sign-in'],
 * ]);
 */
export function waitForFirst<const Branches extends readonly Branch[], Otherwise = never>(
  branches: Branches,
  options?: WaitOptions & { otherwise?: () => Otherwise },
): Promise<ResultOf<Branches> | Awaited<Otherwise>>;
export function waitForFirst(branches: unknown, options?: object): Promise<unknown> {
  return choose<unknown[]>(waitForFirst, options, WAIT_OPTIONS, (isRetried, pick) => {
    const clauses = requireClauses('The conditions', branches, 'condition');
    return {
      probe: (context) => resultsOf(clauses, context, isRetried),
      accepts(results) {
        const value = results.at(-1);
        pick(() => clauses[results.length - 1]?.[1](value));
        return isTruthy(value);
      },
      explain: expecting('a truthy result from one of the conditions'),
    };
  });
}
