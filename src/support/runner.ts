import { shared } from './shared.js';
import type { TestScope } from '../scope/test-scope.js';

/** What a failed assertion says about itself. */
export interface FailureFacts {
  /** The value that it received, if it kept it. */
  received?: { value: unknown };
  /** The value that it expected, if its message has no diff yet. */
  expected?: { value: unknown };
  /** The gist of its message, in one line. */
  summary: string;
}

/** The calls that a spy has recorded. */
export interface SpyCalls {
  /** One object for each call, which stays the same until the spy is cleared. */
  records: readonly unknown[];
  argumentsOf(record: unknown): unknown[];
}

export type EqualityTester = (a: unknown, b: unknown, testers: EqualityTester[]) => boolean | undefined;

/** All that the package asks of a test runner. A missing part switches only its feature off. */
export interface Runner {
  /** Whether an assertion failed, or refused a value that is not there yet. */
  isAssertionFailure?(error: Error): boolean;
  /** Whether `value` is what a passing assertion returned, which is nothing in some runners. */
  isAssertionResult?(value: unknown): boolean;
  readFailure?(error: Error): FailureFacts;
  callsOf?(spy: unknown): SpyCalls | undefined;
  equalityTesters?(): EqualityTester[];
  /** Starts reporting assertions to `noteAssertion`, and refusing snapshots inside attempts. */
  watchAssertions?(): void;
  countAssertion?(): void;
  findExpect?(): ((value: unknown) => unknown) | undefined;
  diff?(expected: unknown, received: unknown): string | undefined;
  /** Lets a user interface update unattended. Returns the undo function, if there is one to suspend. */
  suspendUi?(): (() => void) | undefined;
  /** The test that the running code belongs to, when that is certain. */
  currentTest?(): TestScope | undefined;
}

/** Filled in by `src/runners`. */
export const runner: Runner = shared('runner', () => ({}));

/** The test that is running, unless it is already over. */
export function currentTest(): TestScope | undefined {
  const test = runner.currentTest?.();
  return test?.isClosed ? undefined : test;
}
