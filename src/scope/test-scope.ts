import { originals } from '../platform/builtin.js';
import { time } from '../platform/clock.js';
import { shared } from '../platform/shared.js';
import { raise } from './owner.js';
import { type Named, runner } from './runner.js';
import { limitFromNow, type RunnerLimit, TimedScope } from './timed-scope.js';

/** Each is called before a test's first hook. */
export const testStartListeners = shared('test-starts', () => new Set<(test: TestScope) => void>());

/** One run of one test, from the start of its first hook to the end of its last. */
export class TestScope extends TimedScope {
  override readonly endName = 'its test ended';
  hasBodyEnded = false;
  closedAt = Infinity;
  #bodyLimit: RunnerLimit | undefined;
  #hasEnded = false;
  readonly #errors: unknown[] = [];

  constructor(task?: Named) {
    super(task);
    originals();
    runner.findPage?.()?.onTestStart();
    for (const listener of testStartListeners) listener(this);
  }

  override get limit(): RunnerLimit | undefined {
    return this.#bodyLimit ?? super.limit;
  }

  startBody(timeout: number): void {
    this.#bodyLimit = limitFromNow('test', timeout);
  }

  endBody(): void {
    this.hasBodyEnded = true;
    this.#bodyLimit = undefined;
  }

  /** Fails the test when it ends, or the run if it has ended already. */
  fail(error: unknown): void {
    if (this.#hasEnded) raise(error);
    else this.#errors.push(error);
  }

  /** Resolves with the errors that the runner should add to the test. */
  async end(hasFailed: boolean): Promise<unknown[]> {
    this.closedAt = time.clock.now();
    const isInDoubt = !hasFailed && [...this.waits].some((wait) => wait.rejecters.size > 0);
    this.#errors.push(...this.close(hasFailed));
    if (isInDoubt) this.#errors.push(...(await this.hearStopErrors()));
    const errors = await this.finish(hasFailed);
    this.#errors.push(...errors);
    // A wait that was not awaited may have left one open, inside which the next test could not render.
    await runner.findPage?.()?.pendingActs();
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
