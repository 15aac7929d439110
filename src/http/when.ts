import { uncounted } from '../assertions/count.js';
import { misuse, wrongValue } from '../errors/usage.js';
import { Referee } from '../evidence/judgement.js';
import { type CompiledPattern, compilePattern } from '../patterns/pattern.js';
import { hasMethod, isObject, isPlainObject } from '../platform/kinds.js';
import { paragraphs } from '../print/print.js';
import { printThrown } from '../report/thrown.js';
import type { StubRequest } from './types.js';

/** A request that a `when` turned down. */
export interface Mismatch {
  /** Higher for a request that came nearer to matching. */
  closeness: number;
  explain: () => string;
}

const ALWAYS_THERE = ['method', 'path', 'params', 'query', 'headers', 'body', 'text'];
const FIELDS = [...ALWAYS_THERE, 'json', 'form', 'signal'];

/** Refuses a pattern that no request could match. With `times: 0` it would forbid nothing, and the test would pass. */
function requireRequestPattern(pattern: unknown): void {
  if (typeof pattern === 'function') return;
  const isMatcher = hasMethod(pattern, 'asymmetricMatch');
  if (!isMatcher && !(isPlainObject(pattern) && ALWAYS_THERE.every((name) => name in pattern))) {
    const accepted = 'like(…) with some fields of a request, such as like({ json: { id: 1 } }), or a function';
    throw wrongValue('Option "when"', accepted, pattern);
  }
  const { part } = pattern as { part?: unknown };
  const stranger = isObject(part) ? Object.keys(part).find((name) => !FIELDS.includes(name)) : undefined;
  if (stranger !== undefined) {
    throw misuse(`Option "when" names "${stranger}", which a request does not have. It has ${FIELDS.join(', ')}.`);
  }
}

/** The `when` option of a route. */
export class When {
  readonly text: string;
  /** Of the requests that it has turned down, the latest of the nearest. */
  nearest: Mismatch | undefined;

  readonly #pattern: CompiledPattern;
  readonly #referee = new Referee('never');

  constructor(source: unknown) {
    this.#pattern = compilePattern(source);
    requireRequestPattern(source);
    this.text = this.#pattern.describe().replace(/^a match for /, '');
  }

  /**
   * Why `request` does not match, if it does not. Another route may then take the request and the test pass, so the
   * pattern is judged as in a negative wait, and no `retryOn` hides its errors: they are thrown.
   */
  mismatchWith(request: StubRequest): Mismatch | undefined {
    const pattern = this.#pattern;
    const judgement = uncounted(() => pattern.judge(request));
    if (this.#referee.isDecidedBy(judgement)) return undefined;
    const { thrown } = judgement;
    const explain = (): string => paragraphs(pattern.explain(request), thrown && printThrown(thrown.error));
    const mismatch = { closeness: pattern.closeness(request), explain };
    if (mismatch.closeness >= (this.nearest?.closeness ?? 0)) this.nearest = mismatch;
    return mismatch;
  }
}
