import '../ambient.js';
import { matchers } from '../../../matchers/index.js';
import { mayBeInAttempt } from '../../scope/attempt-scope.js';
import { tests, TestScope } from '../../scope/test-scope.js';
import { runner } from '../../support/runner.js';
import { shared } from '../../support/shared.js';
import { ConcurrentTests } from '../concurrency.js';
import { addOne } from '../expect-state.js';
import { findWorker, followBody, mayOverlap, ownExpectOf, type Task } from './tasks.js';

/** What we use of `vitest`. */
export interface VitestApi {
  expect: {
    extend(added: typeof matchers): void;
    anything(): {
      getMatcherContext?(): { utils: { diff(a: unknown, b: unknown, options: object): string | undefined } };
    };
  };
  chai: { Assertion: { prototype: { withContext?: (context: object) => unknown } } };
  beforeEach(hook: (context: { task: Task }) => void): void;
  afterEach(hook: () => void): void;
  /** From Vitest 4.1. */
  aroundEach?(hook: (run: () => Promise<void>, context: { task: Task }) => Promise<void>): void;
}

// With `isolate: false` this outlives a test file, while the hooks have to be added to each file anew.
const state = shared('vitest', () => ({
  file: undefined as Task | string | undefined,
  scopes: new WeakMap<Task, TestScope>(),
  concurrent: new ConcurrentTests<Task>(),
  hardened: new WeakSet<object>(),
}));

function open(task: Task): TestScope | undefined {
  const scope = new TestScope();
  const finish = async (): Promise<void> => {
    const isSkipped = task.result?.pending === true || task.result?.state === 'skip';
    const errors = await scope.end(isSkipped || task.result?.state === 'fail');
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- Vitest reports each error of a list
    if (errors.length > 0 && !isSkipped) throw errors;
  };
  try {
    // These run last first and after every `afterEach`. A timeout of 0 is none.
    task.context.onTestFinished(finish, 0);
  } catch {
    // The test is finishing already.
    return undefined;
  }
  followBody(task, scope);
  state.scopes.set(task, scope);
  return scope;
}

function currentTask(): Task | undefined {
  const active = findWorker()?.current;
  return active?.type === 'test' && !mayOverlap(active) ? active : state.concurrent.current();
}

function currentScope(): TestScope | undefined {
  const task = currentTask();
  // There is no scope yet if this module was cached from an earlier file, whose hooks are gone.
  return task && (state.scopes.get(task) ?? open(task));
}

/** A soft failure would fail the test for good, so inside an attempt it is an ordinary one. */
function hardenSoftAssertions({ Assertion: { prototype } }: VitestApi['chai']): void {
  const { withContext } = prototype;
  if (!withContext || state.hardened.has(prototype)) return;
  state.hardened.add(prototype);
  prototype.withContext = function (context) {
    return withContext.call(this, mayBeInAttempt() ? { ...context, soft: false } : context);
  };
}

/** Adds the matchers and the hooks to the test file that is being loaded, once. */
export function registerWithVitest(vitest: VitestApi): void {
  const { current, filepath } = findWorker() ?? {};
  const file = current ?? filepath;
  if (file && (file === state.file || current?.type === 'test')) return;
  state.file = file;
  vitest.expect.extend(matchers);
  hardenSoftAssertions(vitest.chai);

  tests.current = currentScope;
  runner.countAssertion = () => {
    const task = currentTask();
    addOne(task && ownExpectOf(task));
  };
  // Its own diff knows whether the terminal has colour, which a worker cannot tell.
  runner.diff = (expected, received) =>
    vitest.expect.anything().getMatcherContext?.().utils.diff(expected, received, { expand: false });

  // Vitest reads the hooks' source for fixtures, so their context has to be destructured.
  vitest.aroundEach?.((run, { task }) => (mayOverlap(task) ? state.concurrent.run(task, run) : run()));
  vitest.beforeEach(({ task }) => void open(task));
  // Makes sure that there is a group of `afterEach` hooks to mark the end of the body.
  vitest.afterEach(() => undefined);
}
