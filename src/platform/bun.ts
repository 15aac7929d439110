import { isError, kindOf } from './kinds.js';

// All that we know of Bun's `expect`.

interface BunTest {
  expect: (value: unknown) => { toEqual(expected: unknown): void };
}

const IS_BUN = 'Bun' in globalThis;

/** Bun's asymmetric matchers are native objects with no fields, which nothing but its own `expect` can apply. */
export function isBunMatcher(value: unknown): boolean {
  return IS_BUN && kindOf(value).startsWith('Expect');
}

/** An equality tester that has Bun's `expect` apply them. */
export function applyBunMatcher(value: unknown, part: unknown): boolean | undefined {
  if (!isBunMatcher(part)) return undefined;
  const { expect } = process.getBuiltinModule('bun:test') as BunTest;
  try {
    expect(value).toEqual(part);
    return true;
  } catch (error) {
    if (isError(error) && isBunFailure(error, error.message)) return false;
    throw error;
  }
}

/** Bun's failures are plain errors, thrown from a native matcher. */
export function isBunFailure(error: Error, message: string): boolean {
  // The first read of a stack is slow, as it goes through the runner's source maps.
  if (!IS_BUN) return false;
  return message.startsWith('expect(received)') || /^ +at to[A-Z]\w* \(unknown\)/m.test(error.stack ?? '');
}

/** Its refusals of a value, but for those that say it is missing. */
export const BUN_REFUSAL = /^(Received value|Expected (value|received|and actual values)) (?![^]*(undefined|null)$)/;
