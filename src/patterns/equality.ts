import { expectUtils } from '../support/libraries.js';
import { type EqualityTester, runner } from '../support/runner.js';
import { isError } from '../support/values.js';

/** Left alone, `equals` takes any two buffers, two errors of another realm, or `[]` and `[undefined]` for equal. */
const tellApart: EqualityTester = (a, b) => {
  if (isError(a) && isError(b)) return a.message === b.message;
  if (Array.isArray(a) && Array.isArray(b) && a.length !== b.length) return false;
  return expectUtils().arrayBufferEquality(a, b) === false ? false : undefined;
};

function testers(): EqualityTester[] {
  return [...(runner.equalityTesters?.() ?? []), tellApart, expectUtils().iterableEquality];
}

/** As `toEqual`. */
export function isEqual(value: unknown, expected: unknown): boolean {
  return expectUtils().equals(value, expected, testers());
}

/** As `toMatchObject`. */
export function hasPart(value: unknown, part: unknown): boolean {
  const { equals, subsetEquality } = expectUtils();
  return equals(value, part, [...testers(), subsetEquality]);
}
