import { expectUtils } from '../engine/libraries.js';
import { type EqualityTester, runner } from '../engine/runner.js';
import { isError } from '../engine/values.js';

/** Left alone, `equals` takes any two buffers, or two errors of another realm, for equal. */
const tellApart: EqualityTester = (a, b) => {
  if (isError(a) && isError(b)) return a.message === b.message;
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
