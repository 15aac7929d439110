import type { FailureFacts, SpyCalls } from './facts.js';
import { shared } from './shared.js';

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
  /** How many of the process's real timers are the runner's own. Too few only makes a window slower. */
  countOwnTimers?(): number;
  /** Lets a user interface update unattended. Returns the undo function, if there is one to suspend. */
  suspendUi?(): (() => void) | undefined;
}

/** Filled in by `src/runners`. */
export const runner: Runner = shared('runner', () => ({}));
