import type { Call, Condition } from '../engine/condition.js';
import { retry } from '../engine/retry.js';
import { printThrown } from '../engine/thrown.js';
import type { RetryOn } from '../options/retry-on.js';
import { type Settings, VALUE_OPTIONS, WAIT_OPTIONS } from '../options/settings.js';
import type { AttemptContext, Probe, WaitOptions } from '../options/types.js';
import { judgeError } from '../patterns/errors.js';
import { namedFields } from '../patterns/fields.js';
import { isMatch, type Judgement, matchIf, MISS } from '../patterns/judgement.js';
import { type CompiledPattern, compilePattern } from '../patterns/pattern.js';
import { asInJest, isSuccess, refuseUnfinished } from '../patterns/results.js';
import type { FailOn, Pattern, Widened } from '../patterns/types.js';
import { isFullTimeout } from '../report/errors.js';
import { indent, paragraphs, printPair } from '../report/print.js';
import { wrongValue } from '../report/usage.js';
import { currentAttempt, noEvidence } from '../scope/attempt-scope.js';
import { follow } from '../scope/owner.js';
import { EXPECT_ADVICE, explainTruthy, failOnCheck } from './conditions.js';

/** A pattern, and what to do with a value that matches it. */
export type Case<T> = readonly [pattern: Pattern<Widened<T>>, handler: (value: T) => unknown];

/** A condition, and what to do with its truthy value. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a list cannot tie each handler to its own condition
export type Branch = readonly [condition: Probe<unknown>, handler: (value: any) => unknown];

type ResultOf<Clauses extends readonly (readonly [unknown, (value: never) => unknown])[]> = Awaited<
  ReturnType<Clauses[number][1]>
>;

type Handler = (value: unknown) => unknown;
type Clause<Head = unknown> = readonly [Head, Handler];

function requireClauses(what: string, clauses: unknown, head: 'pattern' | 'condition'): Clause[] {
  const isClause = (clause: unknown): boolean =>
    Array.isArray(clause) &&
    clause.length === 2 &&
    typeof clause[1] === 'function' &&
    (head === 'pattern' || typeof clause[0] === 'function');
  if (!Array.isArray(clauses) || clauses.length === 0 || !clauses.every(isClause)) {
    throw wrongValue(what, `a list of one or more [${head}, handler] pairs`, clauses);
  }
  return clauses as Clause[];
}

function compileCases(what: string, cases: unknown, retryOn?: RetryOn): Clause<CompiledPattern>[] {
  return requireClauses(what, cases, 'pattern').map(([source, handler]) => [compilePattern(source, retryOn), handler]);
}

/** The handler of the first case that matches. With no match, the judgement has the first error that a pattern threw. */
function findCase(cases: Clause<CompiledPattern>[], value: unknown): { handler?: Handler; judgement: Judgement } {
  let miss = MISS;
  for (const [pattern, handler] of cases) {
    const judgement = pattern.judge(asInJest(value));
    if (isMatch(judgement)) return { handler, judgement };
    if (!miss.thrown) miss = judgement;
  }
  return { judgement: miss };
}

/**
 * Runs a wait whose condition calls `pick` with the handler for what has matched.
 * That handler, or `otherwise`, runs after the wait, so it is not retried.
 */
function choose<T>(
  caller: Call['caller'],
  options: { otherwise?: unknown } | undefined,
  optionNames: readonly string[],
  define: (settings: Settings, pick: (action: () => unknown) => void) => Condition<T>,
): Promise<unknown> {
  const otherwise = options?.otherwise;
  let otherwiseCases: Clause<CompiledPattern>[] | undefined;
  let picked: () => unknown;
  // The error's `lastValue` will not do: it may be what an assertion inside the probe received.
  let lastValue: unknown;
  const wait = retry<T>({ caller, options, optionNames: [...optionNames, 'otherwise'] }, (settings) => {
    if (otherwise !== undefined && typeof otherwise !== 'function') {
      otherwiseCases = compileCases('Option "otherwise", if it is not a function,', otherwise);
    }
    const condition = define(settings, (action) => (picked = action));
    return { ...condition, judge: (value, ...rest) => condition.judge((lastValue = value), ...rest) };
  });
  const runOtherwise = (error: unknown): unknown => {
    if (otherwise === undefined || !isFullTimeout(error)) throw error;
    const handler = otherwiseCases ? findCase(otherwiseCases, lastValue).handler : (otherwise as Handler);
    if (!handler) throw error;
    return handler(lastValue);
  };
  return follow(wait, () => picked(), runOtherwise);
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
  return choose(waitForCase, options, VALUE_OPTIONS, (settings, pick) => {
    const clauses = compileCases('The cases', cases, settings.retryOn);
    const sources = clauses.map(([{ source }]) => source);
    const describe = (): string => clauses.map(([pattern]) => pattern.describe()).join('\n      or: ');
    let hasThrown = false;
    return {
      probe,
      judge(value) {
        const { handler, judgement } = findCase(clauses, value);
        if (handler) pick(() => handler(value));
        hasThrown = judgement.thrown !== undefined;
        return judgement;
      },
      explain: (value) =>
        paragraphs(printPair(describe(), value), ...clauses.map(([pattern]) => pattern.adviceOn(value))),
      hint: () => (hasThrown ? `Expected: ${describe()}` : undefined),
      namedFields: (value) => namedFields(sources, value),
      deadEnd: failOnCheck(settings),
    };
  });
}

const EXPECTED = 'a truthy result from one of the conditions';

/** What a condition returned, which is `undefined` if it threw, and what that shows. */
interface Trial {
  result: unknown;
  judgement: Judgement;
}

async function tryCondition(condition: Probe<unknown>, context: AttemptContext, retryOn: RetryOn): Promise<Trial> {
  const evidence = currentAttempt()?.evidence ?? noEvidence();
  try {
    const result = await condition(context);
    refuseUnfinished(result, evidence);
    return { result: asInJest(result), judgement: matchIf(isSuccess(asInJest(result))) };
  } catch (error) {
    return { result: undefined, judgement: judgeError(error, 'probe', retryOn) };
  }
}

/** Says which conditions threw, if any did. The failure shows the first error already. */
function explainErrors(judgements: Judgement[]): string | undefined {
  const first = judgements.findIndex(({ thrown }) => thrown);
  if (first < 0) return undefined;
  const lines = judgements.map(({ thrown }, index) => {
    if (index === first) return `Condition ${index + 1} threw the error above.`;
    return thrown && `Condition ${index + 1} threw:\n${indent(printThrown(thrown.error))}`;
  });
  return paragraphs(`Expected: ${EXPECTED}`, ...lines);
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
  return choose<unknown[]>(waitForFirst, options, WAIT_OPTIONS, ({ retryOn }, pick) => {
    const clauses = requireClauses('The conditions', branches, 'condition') as Clause<Probe<unknown>>[];
    /** Of the latest attempt that finished, one for each condition that it called. */
    let judgements: Judgement[] = [];
    let hasOnlyAsserted = false;
    return {
      async probe(context) {
        const trials: Trial[] = [];
        for (const [condition, handler] of clauses) {
          const { result, judgement } = await tryCondition(condition, context, retryOn);
          trials.push({ result, judgement });
          if (judgement.is === 'match') pick(() => handler(result));
          if (isMatch(judgement) || context.signal.aborted) break;
        }
        judgements = trials.map(({ judgement }) => judgement);
        return trials.map(({ result }) => result);
      },
      judge(results, { hasAsserted }) {
        hasOnlyAsserted = hasAsserted && results.includes(undefined);
        return judgements.find(({ is }) => is === 'match') ?? judgements.find(({ thrown }) => thrown) ?? MISS;
      },
      explain: (results) =>
        paragraphs(
          printPair(EXPECTED, results),
          results.map(explainTruthy).find(Boolean),
          hasOnlyAsserted && EXPECT_ADVICE,
        ),
      hint: () => explainErrors(judgements),
    };
  });
}
