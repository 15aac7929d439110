import { misuse, wrongValue } from '../errors/usage.js';
import { isObject, isThenable, kindOf } from '../platform/kinds.js';
import { printBriefly } from '../print/print.js';
import { hasPart } from './equality.js';
import { LIKE, rewrite } from './rewrite.js';
import type { Like } from './types.js';

class PartialMatch<Part> implements Like<Part> {
  // The runners' printers recognise an asymmetric matcher by this field.
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');
  readonly [LIKE] = true;

  constructor(readonly part: Part) {}

  asymmetricMatch(value: unknown): boolean {
    return (isObject(value) || kindOf(this.part) === 'RegExp') && hasPart(value, this.part);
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
 * A `RegExp` in `part` tests a string. An instance with no fields, such as a `URL`, is compared whole.
 * A function in `part` is compared by identity, and is not called.
 *
 * @example
 * await expect(() => job).toEventually(like({ result: { rows: 3 } }));
 */
export function like<const Part extends object>(part: Part): Like<Part> {
  if (!isObject(part) || isThenable(part)) throw wrongValue('The argument of like()', 'an object or an array', part);
  rewrite(part, (item) => {
    if (isThenable(item)) throw misuse('like() was given a promise in place of a value. Await it first.');
    return item;
  });
  return new PartialMatch(part);
}

export function isLike(value: unknown): value is Like<unknown> {
  return isObject(value) && LIKE in value;
}
