import { METHODS } from 'node:http';
import { printThrown } from '../engine/thrown.js';
import { checkOptionNames } from '../options/names.js';
import { adviceOnError } from '../patterns/errors.js';
import { bestAnswer, isMatch, PENDING, type Thrown } from '../patterns/judgement.js';
import { type CompiledPattern, compilePattern } from '../patterns/pattern.js';
import { isObject } from '../platform/kinds.js';
import type { CallSite } from '../report/call-site.js';
import { indent, paragraphs, plural } from '../report/print.js';
import { misuse, requireCount, wrongValue } from '../report/usage.js';
import { uncounted } from '../scope/assertions.js';
import type { TestScope } from '../scope/test-scope.js';
import { type CompiledPath, compilePath } from './path.js';
import { readRequestPattern } from './request-pattern.js';
import { requireHandler } from './response.js';
import type { StubHandler, StubReply, StubRequest } from './types.js';

/** For each way to add a route: its options, and how many requests it takes if `times` does not say. */
const KINDS = {
  expect: { optionNames: ['times', 'when'], least: 1, most: Infinity },
  expectOnce: { optionNames: ['when'], least: 1, most: 1 },
  allow: { optionNames: ['when'], least: 0, most: Infinity },
};

export type RouteKind = keyof typeof KINDS;

/** A request that a `when` turned down. */
export interface Mismatch {
  /** Higher for a request that came nearer to matching. */
  closeness: number;
  explain: () => string;
}

/** The `when` option of a route. */
class When {
  readonly text: string;
  /** Of the requests that it has turned down, the latest of the nearest. */
  nearest: Mismatch | undefined;

  readonly #pattern: CompiledPattern;
  answer = PENDING;

  constructor(
    source: unknown,
    private readonly isForbidden: boolean,
  ) {
    this.#pattern = compilePattern(source);
    this.text = this.#pattern.describe().replace(/^a match for /, '');
  }

  /** Why `request` does not match, if it does not. No `retryOn` hides the pattern's errors: they are thrown. */
  mismatchWith(request: StubRequest): Mismatch | undefined {
    const pattern = this.#pattern;
    const judgement = uncounted(() => pattern.judge(request));
    this.answer = bestAnswer(this.answer, judgement);
    if (isMatch(judgement, this.isForbidden)) return undefined;
    const { thrown } = judgement;
    const explain = (): string => paragraphs(pattern.explain(request), thrown && printThrown(thrown.error));
    const mismatch = { closeness: pattern.closeness?.(request) ?? 0, explain };
    if (mismatch.closeness >= (this.nearest?.closeness ?? 0)) this.nearest = mismatch;
    return mismatch;
  }
}

/** An expectation or an allowance, and what has come of it. */
export class Route {
  readonly method: string;
  readonly name: string;
  readonly path: CompiledPath;
  readonly handler: StubHandler | StubReply;
  readonly when: When | undefined;
  readonly least: number;
  readonly most: number;
  /** Requests that may be for this route, which cannot be told until their body ends. */
  undecided = 0;
  arrived = 0;
  answered = 0;
  /** Requests whose connection closed before the response was sent. */
  broken = 0;
  /** A failed `verify` has told the test already. */
  isReported = false;

  constructor(
    kind: RouteKind,
    [method, path, handler = {}, options]: unknown[],
    readonly test: TestScope | undefined,
    readonly site: CallSite,
  ) {
    this.method = typeof method === 'string' ? method.trim().toUpperCase() : '';
    if (!METHODS.includes(this.method)) {
      throw wrongValue('The method', "an HTTP method such as 'GET' or 'POST'", method);
    }
    this.path = compilePath(path);
    const { paramNames } = this.path;
    if (isObject(handler) && KINDS.expect.optionNames.some((name) => name in handler)) {
      throw misuse(
        'Options go after the handler or the reply: pass undefined for no handler, and then "times" or "when".',
      );
    }
    this.handler = requireHandler(handler);
    const { times, when } = checkOptionNames(options, KINDS[kind].optionNames, KINDS.expect.optionNames);
    const exactly = times === undefined ? undefined : requireCount('Option "times"', times, 0, Number.MAX_SAFE_INTEGER);
    this.least = exactly ?? KINDS[kind].least;
    this.most = exactly ?? KINDS[kind].most;
    this.when =
      when === undefined ? undefined : new When(readRequestPattern('Option "when"', when, paramNames), exactly === 0);
    this.name = `${this.method} ${String(path)}${this.when ? ` when ${this.when.text}` : ''}`;
  }

  get open(): number {
    return this.arrived - this.answered - this.broken;
  }

  /** Still short of requests. One that broke off may be made up for, unless the count is exact. */
  get isWanting(): boolean {
    return this.arrived < this.most && this.arrived - this.broken < this.least;
  }

  get isMet(): boolean {
    return this.undecided === 0 && (this.least === 0 || (this.answered >= this.least && this.open === 0));
  }

  get isLost(): boolean {
    return this.most - this.broken < this.least;
  }

  /** The latest error of a `when` that forbids, if it has only ever thrown errors that are no answer. */
  get unanswered(): Thrown | undefined {
    return this.most === 0 && this.undecided === 0 && this.when?.answer.is === 'no answer'
      ? this.when.answer.thrown
      : undefined;
  }

  describe(): string {
    if (this.unanswered) {
      const { error } = this.unanswered;
      return `${this.name}:\n${indent(paragraphs(printThrown(error), adviceOnError(error)))}`;
    }
    const expected = `expected ${this.most === Infinity ? 'at least' : 'exactly'} ${plural(this.least, 'request')}`;
    const parts = [this.least === 0 && this.most > 0 ? 'allowed' : expected, `got ${this.arrived}`];
    if (this.undecided > 0) parts.push(`${this.undecided} not routed yet (a "when" needs the rest of the body)`);
    if (this.open > 0) {
      parts.push(`${this.open} still unanswered (the body, the handler or the response has not finished)`);
    }
    if (this.broken > 0) {
      parts.push(`${this.broken} cut off (the client hung up, or the stub stopped, before the response was sent)`);
    }
    return `${this.name}: ${parts.join(', ')}`;
  }
}
