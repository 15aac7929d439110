import { tests, TestScope } from '../../scope/test-scope.js';
import type { FileScope, TimedScope } from '../../scope/timed-scope.js';
import { ConcurrentTests } from '../concurrency.js';
import { type Block, type Circus, type CircusTest, isGenerator, type Timed, timeoutOf } from './circus.js';
import { finish } from './finish.js';

// Jest 29 lets only an environment hear its events, so this file works with hooks and with circus's private state.

export interface Hooks {
  beforeAll(hook: () => void | Promise<void>, timeout?: number): void;
  beforeEach(hook: () => void): void;
  afterEach(hook: () => Promise<void>, timeout: number): void;
  afterAll(hook: () => Promise<void>, timeout: number): void;
}

/** The waits that run when a test ends have timeouts of their own. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** Circus reads a `timeout` just as it starts the clock for that test or hook. */
function onClockStart(timed: Timed, listener: (timeout: number | undefined) => void): void {
  let { timeout } = timed;
  Object.defineProperty(timed, 'timeout', {
    get() {
      listener(timeout);
      return timeout;
    },
    set: (next: number | undefined) => (timeout = next),
  });
}

/** Gives the file and each of its tests a scope, in Jest 29. */
export function followHooks(jest: Hooks, circus: Circus, file: FileScope, onFileEnd: () => Promise<void>): void {
  const scopes = new WeakMap<CircusTest, TestScope>();
  const concurrent = new ConcurrentTests<TestScope>();
  let sequential: { test: CircusTest; scope: TestScope } | undefined;
  tests.current = () => concurrent.current() ?? sequential?.scope;

  const open = (test: CircusTest): TestScope => {
    const scope = new TestScope(test);
    scopes.set(test, scope);
    return scope;
  };

  /** Stands in for a concurrent test's body, since no hooks run for it. */
  const runConcurrently = (test: CircusTest, body: () => unknown): Promise<unknown> => {
    const scope = open(test);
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

  // Nothing tells of the end of a hook, but the next hook or test follows at once.
  let inHook: TimedScope | undefined;
  const moveOn = (next: TimedScope | undefined): void => (inHook?.endHook(), void (inHook = next));

  const observe = ({ hooks, children }: Block): void => {
    for (const hook of hooks) {
      onClockStart(hook, (timeout) => {
        if (hook.type === 'afterEach') sequential?.scope.endBody();
        moveOn(hook.type.endsWith('All') ? file : sequential?.scope);
        inHook?.startHook(timeoutOf(timeout, circus));
      });
    }
    for (const child of children) {
      if (child.type === 'describeBlock') {
        observe(child);
        continue;
      }
      onClockStart(child, (timeout) => {
        moveOn(undefined);
        scopes.get(child)?.startBody(timeoutOf(timeout, circus));
      });
      const { fn } = child;
      if (!child.concurrent || fn.length > 0 || isGenerator(fn)) continue;
      child.fn = function (this: unknown) {
        return runConcurrently(child, () => fn.call(this));
      };
    }
  };

  const afterEach = async (): Promise<void> => {
    if (sequential) await finish(sequential.test, sequential.scope);
    sequential = undefined;
  };

  // Hooks run in the order of this list. Two of ours have to come first, even before those of an earlier setup file.
  const { hooks } = circus.rootDescribeBlock;
  const earlier = hooks.splice(0);
  jest.beforeAll(() => {
    observe(circus.rootDescribeBlock);
    file.watchRealWork();
  });
  jest.beforeEach(() => {
    const test = circus.currentlyRunningTest;
    sequential = test && !test.concurrent ? { test, scope: open(test) } : undefined;
  });
  hooks.push(...earlier);
  // These two have to stay last.
  jest.afterEach(afterEach, NO_TIMEOUT);
  jest.afterAll(onFileEnd, NO_TIMEOUT);
  hooks.push = (...added) => (hooks.splice(-2, 0, ...added), hooks.length);
}
