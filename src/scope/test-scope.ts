import { time } from '../platform/clock.js';
import { runner } from './runner.js';
import { shared } from '../platform/shared.js';
import { Owner, raise } from './owner.js';
import { unhandledRejections } from './unhandled.js';

type Finisher = (hasFailed: boolean) => void | Promise<void>;

/** One run of one test, from its first `beforeEach` to its last `afterEach`. */
export class TestScope extends Owner {
  /** The runner's limit for the test's body, once that has started. */
  timeout = Infinity;
  hasBodyEnded = false;
  closedAt = Infinity;
  /** What to add to the text of an error, if the test fails with it. */
  readonly notes = new Map<Error, string>();
  #bodyStart = Infinity;
  #hasEnded = false;
  readonly #errors: unknown[] = [];
  readonly #finishers = new Set<Finisher>();

  constructor(readonly task?: { name: string }) {
    super();
    runner.findPage?.()?.onTestStart();
  }

  /** The runner's clock starts with the body: hooks have limits of their own. */
  startBody(timeout: number): void {
    this.timeout = timeout > 0 ? timeout : Infinity;
    this.#bodyStart = time.clock.now();
  }

  /** The time kept before the runner's timeout for a failure to reach it. */
  get margin(): number {
    return Math.min(100, this.timeout / 10);
  }

  /** When waits must give up for their reports to beat the runner's timeout. */
  cutOff(): number {
    if (this.hasBodyEnded) return Infinity;
    return this.#bodyStart + this.timeout - this.margin;
  }

  /** Runs `finisher` when the test ends; if it throws, the test fails. Returns a cancel function. */
  onEnd(finisher: Finisher): () => void {
    this.#finishers.add(finisher);
    return () => void this.#finishers.delete(finisher);
  }

  /** Fails the test when it ends, or the run if it has ended already. */
  fail(error: unknown): void {
    if (this.#hasEnded) raise(error);
    else this.#errors.push(error);
  }

  /** Resolves with the errors that the runner should add to the test. */
  async end(hasFailed: boolean): Promise<unknown[]> {
    this.closedAt = time.clock.now();
    const isInDoubt = !hasFailed && [...this.waits].some((wait) => wait.takers.size > 0);
    this.#errors.push(...this.close(hasFailed));
    if (isInDoubt) this.#errors.push(...(await unhandledRejections()));
    for (const finish of this.#finishers) {
      try {
        await finish(hasFailed);
      } catch (error) {
        this.fail(error);
      }
    }
    await runner.findPage?.()?.onTestEnd();
    this.#hasEnded = true;
    return [...new Set(this.#errors)];
  }
}

/** A setup entry puts here how to find the test that the running code belongs to, when that is certain. */
export const tests: { current?: () => TestScope | undefined } = shared('tests', () => ({}));

/** The test that is running, unless it is already over. */
export function currentTest(): TestScope | undefined {
  const test = tests.current?.();
  return test?.isClosed ? undefined : test;
}
