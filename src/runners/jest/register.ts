import '../ambient.js';
import { matchers } from '../../../matchers/index.js';
import { tests, TestScope } from '../../scope/test-scope.js';
import { isWaitError } from '../../support/errors.js';
import { runner } from '../../support/runner.js';
import { shared } from '../../support/shared.js';
import { ConcurrentTests } from '../concurrency.js';
import { type Circus, type CircusTest, errorsOf, findCircus, observe } from './circus.js';

/** What we use of `@jest/globals`. */
export interface JestApi {
  expect: ((value: unknown) => unknown) & { extend(added: typeof matchers): void };
  beforeAll(hook: () => void): void;
  beforeEach(hook: () => void): void;
  afterEach(hook: () => Promise<void>, timeout: number): void;
}

/** The waits that run when a test ends have timeouts of their own. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** Jest prints a `cause` in full, and ours is in the message already. The test is done with the error. */
function hideCause(error: unknown): void {
  if (isWaitError(error)) Reflect.deleteProperty(error, 'cause');
}

async function finish(test: CircusTest, scope: TestScope, thrown: unknown[]): Promise<void> {
  // `test.failing` has either thrown, which circus has forgotten, or is about to fail for not throwing.
  const errors = await scope.end(thrown.length > 0 || test.failing === true);
  const added = test.failing ? [] : errors.filter((error) => !thrown.includes(error));
  [...thrown, ...added].forEach(hideCause);
  test.errors.push(...added);
}

function followTests(jest: JestApi, circus: Circus): void {
  const scopes = new WeakMap<CircusTest, TestScope>();
  // Jest 30 starts a concurrent test's clock before its body, and Jest 29 some time after.
  const startedClocks = new WeakMap<CircusTest, number>();
  const concurrent = new ConcurrentTests<TestScope>();
  let sequential: { test: CircusTest; scope: TestScope } | undefined;

  const open = (test: CircusTest): TestScope => {
    const scope = new TestScope();
    scopes.set(test, scope);
    return scope;
  };

  const runConcurrently = (test: CircusTest, body: () => unknown): Promise<unknown> => {
    const scope = open(test);
    const timeout = startedClocks.get(test);
    if (timeout !== undefined) scope.startBody(timeout);
    return concurrent.run(scope, async () => {
      const thrown: unknown[] = [];
      try {
        return await body();
      } catch (error) {
        thrown.push(error);
        throw error;
      } finally {
        await finish(test, scope, thrown);
      }
    });
  };

  const afterEach = async (): Promise<void> => {
    if (sequential) await finish(sequential.test, sequential.scope, errorsOf(sequential.test));
    sequential = undefined;
  };

  jest.beforeAll(() =>
    observe(circus, afterEach, {
      runConcurrently,
      onBodyStart(test, timeout) {
        startedClocks.set(test, timeout);
        scopes.get(test)?.startBody(timeout);
      },
      onAfterEach() {
        if (sequential) sequential.scope.hasBodyEnded = true;
      },
    }),
  );
  jest.beforeEach(() => {
    const test = circus.currentlyRunningTest;
    sequential = test && !test.concurrent ? { test, scope: open(test) } : undefined;
  });
  jest.afterEach(afterEach, NO_TIMEOUT);
  tests.current = () => concurrent.current() ?? sequential?.scope;
}

/** Adds the matchers and the hooks to the test file that is being loaded, once. */
export function registerWithJest(jest: JestApi): void {
  const state = shared('jest', () => ({ isRegistered: false }));
  if (state.isRegistered) return;
  state.isRegistered = true;
  jest.expect.extend(matchers);
  runner.findExpect = () => jest.expect;
  const circus = findCircus();
  if (circus && !circus.hasStarted) followTests(jest, circus);
}
