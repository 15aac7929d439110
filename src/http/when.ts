import { uncounted } from '../assertions/count.js';
import { misuse, wrongValue } from '../errors/usage.js';
import { onlyIfConclusive } from '../evidence/errors.js';
import { isNotYet } from '../options/retry-on.js';
import { closeness, explainMismatch } from '../patterns/explain.js';
import { matches, requirePattern } from '../patterns/match.js';
import { hasMethod, isObject, isPlainObject } from '../platform/kinds.js';
import { shorten } from '../print/copy.js';
import { paragraphs, printBriefly, printPair } from '../print/print.js';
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
  requirePattern(pattern);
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

function printWhen(pattern: unknown): string {
  if (typeof pattern !== 'function') return printBriefly(pattern);
  // A function that is written in place takes the option's name.
  const isNamed = pattern.name !== '' && pattern.name !== 'when';
  return isNamed ? pattern.name : shorten(String(pattern).replace(/\s+/g, ' '), 120);
}

/** The `when` option of a route. */
export class When {
  readonly text: string;
  /** Of the requests that it has turned down, the latest of the nearest. */
  nearest: Mismatch | undefined;

  constructor(private readonly pattern: unknown) {
    requireRequestPattern(pattern);
    this.text = printWhen(pattern);
  }

  /**
   * Why `request` does not match, if it does not. Another route may then take the request and the test pass, so the
   * pattern is judged as in a negative wait, and no `retryOn` hides its errors: they are thrown.
   */
  mismatchWith(request: StubRequest): Mismatch | undefined {
    const { pattern, text } = this;
    let thrown: unknown;
    const meansNo = onlyIfConclusive((error) => isNotYet((thrown = error)));
    if (uncounted(() => matches(pattern, request, meansNo, true))) return undefined;
    const explain = (): string =>
      typeof pattern === 'function'
        ? paragraphs(printPair(`a match for ${text}`, request), thrown !== undefined && printThrown(thrown))
        : explainMismatch(pattern, request);
    const mismatch = { closeness: closeness(pattern, request), explain };
    if (mismatch.closeness >= (this.nearest?.closeness ?? 0)) this.nearest = mismatch;
    return mismatch;
  }
}
