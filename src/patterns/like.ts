import { wrongValue } from '../errors/usage.js';
import { printBriefly } from '../print/print.js';
import { isObject, isThenable } from '../values/kinds.js';
import { hasPart } from './equality.js';
import type { Like } from './types.js';

const LIKE = Symbol.for('expect-eventually.like');

class PartialMatch<Part> implements Like<Part> {
  // The mark by which the runners' printers know an asymmetric matcher.
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');
  readonly [LIKE] = true;

  constructor(readonly part: Part) {}

  asymmetricMatch(value: unknown): boolean {
    return isObject(value) && hasPart(value, this.part);
  }

  toString(): string {
    return 'Like';
  }

  getExpectedType(): string {
    return 'object';
  }

  toAsymmetricMatcher(): string {
    return `like(${printBriefly(this.part)})`;
  }
}

/**
 * Matches an object that has at least these properties, at any depth, as `toMatchObject` does.
 *
 * @example
 * await expect(() => job).toEventually(like({ result: { rows: 3 } }));
 */
export function like<const Part extends object>(part: Part): Like<Part> {
  if (!isObject(part) || isThenable(part)) throw wrongValue('The argument of like()', 'an object or an array', part);
  return new PartialMatch(part);
}

export function isLike(value: unknown): value is Like<unknown> {
  return isObject(value) && LIKE in value;
}
