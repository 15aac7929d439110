import type { EndedWait, FailureFacts, SpyCalls } from './facts.js';
import { shared } from './shared.js';

export type EqualityTester = (a: unknown, b: unknown, testers: EqualityTester[]) => boolean | undefined;

/** What a runner's `toEqual` and `toMatchObject` are made of. */
export interface Equality {
  equals: (a: unknown, b: unknown, testers: EqualityTester[]) => boolean;
  customTesters: EqualityTester[];
  utils: { iterableEquality: EqualityTester; subsetEquality: EqualityTester };
}

/** A page, and the library that tests query it with. */
export interface Page {
  onTestStart(): void;
  /** Resolves when every `act` so far has ended. */
  onTestEnd(): Promise<unknown> | undefined;
  /** Lets the page update unattended until the result is called. */
  suspend(): () => void;
  /** Runs `action`, and resolves when the framework has rendered all that came of it. */
  act(action: () => unknown): Promise<void>;
  watch(onChange: () => void): { forgetChanges(): void; stop(): void };
  /** Makes the queries of attempts fail cheaply until the result is called. */
  beginAttempt(): () => void;
  /** Adds what was left out to the error of such a query. */
  explain(error: unknown): void;
  isMissing(error: Error): boolean;
}

/** All that the package asks of a test runner. A missing part switches only its feature off. */
export interface Runner {
  /** Whether an assertion failed, or refused a value that is not there yet. */
  isAssertionFailure?(error: Error): boolean;
  /** Whether such a failure could as well be a match or a mistake, so that a negative wait must not pass on it. */
  isInconclusive?(error: Error): boolean;
  /** Whether `value` is what a passing assertion returned, which is nothing in some runners. */
  isAssertionResult?(value: unknown): boolean;
  readFailure?(error: Error): FailureFacts;
  callsOf?(spy: unknown): SpyCalls | undefined;
  /** The runner's own, or Jest's where there is none. Every entry that can wait provides it. */
  equality(): Equality;
  /** Starts reporting assertions to `noteAssertion`, and refusing snapshots inside attempts. */
  watchAssertions?(): void;
  countAssertion?(): void;
  /** The `expect` that counts for the running test, where that is not the global one. */
  findOwnExpect?(): object | undefined;
  findExpect?(): ((value: unknown) => unknown) | undefined;
  diff?(expected: unknown, received: unknown): string | undefined;
  /** How many of the process's real timers are the runner's own. Too few only makes a window slower. */
  countOwnTimers?(): number;
  /** Lets a user interface update unattended. Returns the undo function, if there is one to suspend. */
  suspendUi?(): (() => void) | undefined;
  /** Takes the place of `suspendUi` where there is a page. */
  findPage?(): Page | undefined;
  /** Set only while the reporter is listening. */
  onWaitEnd?: ((wait: EndedWait) => void) | undefined;
}

/** Filled in by `src/runners`. */
export const runner: Runner = shared('runner', () => ({}) as Runner);
