import { isObject, isThenable } from '../platform/kinds.js';
import { printBriefly } from '../report/print.js';
import { misuse, wrongValue } from '../report/usage.js';
import { hasPart, isEmptyObject } from './equality.js';
import { isRegExp, LIKE, partsOf } from './parts.js';
import { TextTests } from './text-tests.js';
import type { Like } from './types.js';

/** Not a field: a runner prints a matcher's fields, and copies the matcher without its private ones. */
const textTests = new WeakMap<object, TextTests>();

class PartialMatch<Part> implements Like<Part> {
  // The runners' printers recognise an asymmetric matcher by this field.
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');
  readonly [LIKE] = true;

  constructor(readonly part: Part) {}

  asymmetricMatch(value: unknown): boolean {
    if (isEmptyObject(this.part)) return isObject(value);
    const tests = textTests.get(this) ?? new TextTests(this.part);
    textTests.set(this, tests);
    return (isObject(value) || isRegExp(this.part)) && tests.applyTo(() => hasPart(value, this.part));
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
 * A `RegExp` in `part` tests a string. An instance with no fields, such as a `URL`, is compared whole, and so is `{}`.
 * A function in `part` is compared by identity, and is not called.
 *
 * @example
 * await expect(() => job).toEventually(like({ result: { rows: 3 } }));
 */
export function like<const Part extends object>(part: Part): Like<Part> {
  if (!isObject(part) || isThenable(part)) throw wrongValue('The argument of like()', 'an object or an array', part);
  if (partsOf(part).some(isThenable)) {
    throw misuse('like() was given a promise in place of a value. Await it first.');
  }
  return new PartialMatch(part);
}
