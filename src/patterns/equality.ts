import type { EqualityTester } from '../assertions/expect-state.js';
import { isError, kindOf } from '../values/kinds.js';
import { runnerEquality } from './matcher-context.js';

function bytesOf(value: unknown): Uint8Array | undefined {
  const kind = typeof value === 'object' ? kindOf(value) : '';
  if (kind === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  if (kind !== 'DataView') return undefined;
  const { buffer, byteOffset, byteLength } = value as DataView;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Where we are stricter: some runners take any two buffers, two errors of another realm, or `[]` and `[undefined]` for equal. */
const tellApart: EqualityTester = (a, b) => {
  if (isError(a) && isError(b) && a.message !== b.message) return false;
  if (Array.isArray(a) && Array.isArray(b) && a.length !== b.length) return false;
  const [x, y] = [bytesOf(a), bytesOf(b)];
  return x && y && (x.length !== y.length || x.some((byte, i) => byte !== y[i])) ? false : undefined;
};

/** As `toEqual`. */
export function isEqual(value: unknown, expected: unknown): boolean {
  const { equals, customTesters, utils } = runnerEquality();
  return equals(value, expected, [...customTesters, tellApart, utils.iterableEquality]);
}

/** As `toMatchObject`. */
export function hasPart(value: unknown, part: unknown): boolean {
  const { equals, customTesters, utils } = runnerEquality();
  return equals(value, part, [...customTesters, tellApart, utils.iterableEquality, utils.subsetEquality]);
}
