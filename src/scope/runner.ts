import { shared } from '../platform/shared.js';
import type { Place } from '../report/call-site.js';

/** A test or a `describe` block. Jest keeps the block around it in `parent`, and Vitest in `suite`. */
export interface Named {
  name: string;
  parent?: Named | undefined;
  suite?: Named | undefined;
  filepath?: string | undefined;
}

/** A wait that has ended, for the reporter. Its times are real milliseconds. */
export interface EndedWait {
  took: number;
  /** Why it may have been slow. */
  remark: string | undefined;
  /** How near it came to failing, if it passed and a slower machine could have failed it. */
  limit: { used: number; had: number; setBy: 'test' | 'hook' | undefined } | undefined;
  /** The runner's own object for the test. */
  test: Named | undefined;
  findPlace(): Place | undefined;
}

/** A page, and the library that tests query it with. */
export interface Page {
  onTestStart(): void;
  /** Resolves when every `act` so far has ended. */
  pendingActs(): Promise<unknown> | undefined;
  /** Lets the page update unattended until the result is called. */
  suspend(): () => void;
  /** Runs `action`, and resolves when the framework has rendered all that came of it. */
  act(action: () => unknown): Promise<void>;
  /** Runs synchronous `action`, for a framework that renders only when it is told to. */
  render(action: () => unknown): void;
  /** Gives the framework as much time as its own `waitFor` does before it returns. */
  settle(): Promise<void>;
  watch(onChange: () => void): { forgetChanges(): void; stop(): void };
  /** Makes the queries of attempts fail cheaply until the result is called. */
  beginAttempt(): () => void;
  /** Adds what was left out to the error of such a query. */
  explain(error: unknown): void;
  isMissing(error: Error): boolean;
  /** The body, unless it is empty. */
  print(): string | undefined;
}

/** What a setup file adds. Without that file, each feature is off. */
export interface Runner {
  /** The `expect` that counts for the running test, where that is not the global one. */
  findOwnExpect?(): object | undefined;
  /** Jest's `expect`, which is not global without `injectGlobals`. */
  expect?: (value: unknown) => unknown;
  findPage?(): Page | undefined;
  /** Set only while the reporter is listening. */
  onWaitEnd?: ((wait: EndedWait) => void) | undefined;
}

export const runner: Runner = shared('runner', () => ({}));
