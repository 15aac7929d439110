import { METHODS } from 'node:http';
import { printThrown } from '../engine/thrown.js';
import type { Moment } from '../fake-time/moment.js';
import { checkOptionNames } from '../options/names.js';
import { adviceOnError } from '../patterns/errors.js';
import { bestAnswer, isMatch, PENDING, type Thrown } from '../patterns/judgement.js';
import { type CompiledPattern, compilePattern } from '../patterns/pattern.js';
import { isObject } from '../platform/kinds.js';
import type { CallSite } from '../report/call-site.js';
import { indent, oneLine, paragraphs, plural } from '../report/print.js';
import { misuse, requireCount, wrongValue } from '../report/usage.js';
import { uncounted } from '../scope/assertions.js';
import type { TestScope } from '../scope/test-scope.js';
import { type CompiledPath, compilePath } from './path.js';
import { readRequestPattern } from './request-pattern.js';
import { requireHandler } from './response.js';
import type { Answerer, StubRequest } from './types.js';

/** For each way to add a route: its options, and how many requests it takes if `times` does not say. */
const KINDS = {
  expect: { optionNames: ['times', 'when'], least: 1, most: Infinity },
  expectOnce: { optionNames: ['when'], least: 1, most: 1 },
  allow: { optionNames: ['when'], least: 0, most: Infinity },
};

export type RouteKind = keyof typeof KINDS;

/** A request that the `when` of a route turned down. */
export interface Mismatch {
  route: Route;
  /** Higher for a request that came nearer to matching. */
  closeness: number;
  explain: () => string;
}

let routeCount = 0;

/** An expectation or an allowance, and what has come of it. */
export class Route {
  /** Higher for a newer route. */
  readonly number = ++routeCount;
  readonly method: string;
  readonly name: string;
  readonly path: CompiledPath;
  readonly handler: Answerer;
  readonly when: CompiledPattern | undefined;
  readonly least: number;
  readonly most: number;
  arrived = 0;
  /** For `'hang'`, these are the requests whose client gave up. */
  answered = 0;
  cutOff = 0;
  /** When the latest request came that it still needed. */
  lastNeededAt: Moment | undefined;
  /** Of the requests that `when` has turned down, the latest of the nearest. */
  nearest: Mismatch | undefined;
  isVerified = false;
  #answer = PENDING;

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
    if (isObject(handler) && ('times' in handler || 'when' in handler)) {
      throw misuse(
        'Options go after the handler or the reply, in the fourth argument. To skip the third, pass undefined for no handler.',
      );
    }
    this.handler = requireHandler(handler);
    const { times, when } = checkOptionNames(options, KINDS[kind].optionNames, KINDS.expect.optionNames);
    const exactly = times === undefined ? undefined : requireCount('Option "times"', times, 0, Number.MAX_SAFE_INTEGER);
    this.least = exactly ?? KINDS[kind].least;
    this.most = exactly ?? KINDS[kind].most;
    if (when !== undefined) this.when = compilePattern(readRequestPattern('Option "when"', when, this.path.paramNames));
    const condition = this.when ? ` when ${this.when.describe().replace(/^a match for /, '')}` : '';
    this.name = oneLine(`${this.method} ${this.path.text}${condition}`);
  }

  get #open(): number {
    return this.arrived - this.answered - this.cutOff;
  }

  /** Still short of requests. One that was cut off may be made up for, unless the count is exact. */
  get isWanting(): boolean {
    return this.arrived < this.most && this.arrived - this.cutOff < this.least;
  }

  /** A client that tries again at once always has a request open on a route that hangs. */
  get isMet(): boolean {
    return this.answered >= this.least && (this.least === 0 || this.#open === 0 || this.handler === 'hang');
  }

  get isLost(): boolean {
    return this.most - this.cutOff < this.least;
  }

  /** The latest error of a `when` that forbids, if it has only ever thrown errors that are no answer. */
  get unanswered(): Thrown | undefined {
    return this.most === 0 && this.#answer.is === 'no answer' ? this.#answer.thrown : undefined;
  }

  /** Why `when` turns a request down, if it does. No `retryOn` hides the pattern's errors: they are thrown. */
  mismatchWith(request: StubRequest): Mismatch | undefined {
    const { when } = this;
    if (!when) return undefined;
    const judgement = uncounted(() => when.judge(request));
    this.#answer = bestAnswer(this.#answer, judgement);
    if (isMatch(judgement, this.most === 0)) return undefined;
    const { thrown } = judgement;
    const explain = (): string => paragraphs(when.explain(request), thrown && printThrown(thrown.error));
    const mismatch = { route: this, closeness: when.closeness?.(request) ?? 0, explain };
    if (mismatch.closeness >= (this.nearest?.closeness ?? 0)) this.nearest = mismatch;
    return mismatch;
  }

  describe(): string {
    if (this.unanswered) {
      const { error } = this.unanswered;
      return `${this.name}:\n${indent(paragraphs(printThrown(error), adviceOnError(error)))}`;
    }
    const unfinished =
      this.handler === 'hang'
        ? 'still hanging (the client has not given up)'
        : 'still unanswered (the body, the handler or the response has not finished)';
    const parts = [
      `expected ${this.most === Infinity ? 'at least' : 'exactly'} ${plural(this.least, 'request')}`,
      `got ${this.arrived}`,
      this.#open > 0 && `${this.#open} ${unfinished}`,
      this.cutOff > 0 &&
        `${this.cutOff} cut off (the client hung up, or the stub stopped, before the response was sent)`,
    ];
    return `${this.name}: ${parts.filter(Boolean).join(', ')}`;
  }
}
