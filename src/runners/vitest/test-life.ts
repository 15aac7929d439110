import { time } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { addNote } from '../../report/errors.js';
import { TestScope } from '../../scope/test-scope.js';
import { currentFile } from '../../scope/timed-scope.js';
import { ConcurrentTests } from '../concurrency.js';
import type { AroundHook, VitestApi } from './api.js';
import { followBody, isOver, mayOverlap, type Task } from './tasks.js';

// With `isolate: false` these outlive a test file.

export const concurrent = shared('vitest-concurrent', () => new ConcurrentTests<Task>());

/** The scope of each test's latest try. A retry or a repeat gets a new one. */
export const scopes = shared('vitest-scopes', () => new WeakMap<Task, TestScope>());

/** Vitest reports each error of a list. From an `around` hook or a fixture it takes an `AggregateError` instead. */
export function throwAll(errors: unknown[], as: 'list' | 'aggregate'): void {
  if (errors.length === 1) throw errors[0];
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- see above
  if (errors.length > 0) throw as === 'list' ? errors : new AggregateError(errors);
}

/** Resolves with the errors to add to the test. */
async function finish({ result, file }: Task, scope: TestScope): Promise<unknown[]> {
  if (scope.isClosed) return [];
  // Vitest has kept copies of the errors.
  for (const [error, note] of scope.notes) {
    for (const copy of result?.errors?.filter(({ message }) => message === error.message) ?? []) addNote(copy, note);
  }
  const isSkipped = result?.pending === true || result?.state === 'skip';
  const errors = await scope.end(isSkipped || result?.state === 'fail');
  const slowdownNote = time.slowdown?.noteFor(scope);
  const [first] = [...(result?.errors ?? []), ...errors.filter((error) => error instanceof Error)];
  if (slowdownNote && first) addNote(first, slowdownNote(file.filepath));
  await scope.releaseCallers();
  currentFile()?.runningTests.delete(scope);
  return isSkipped ? [] : errors;
}

/**
 * Ends the tests whose end Vitest has passed over, and any earlier try of `next`. It does so after a teardown that
 * throws, and in 3.0 after `skip()`. Such a test has its verdict already.
 */
export async function finishForgotten(next?: Task): Promise<void> {
  const running = currentFile()?.runningTests ?? new Set();
  for (const scope of running as Set<TestScope>) {
    if (scope.isClosed || (scope.task !== next && !isOver(scope.task as Task))) continue;
    await scope.end(true);
    await scope.releaseCallers();
    running.delete(scope);
  }
}

function isOpen(task: Task): boolean {
  return scopes.get(task)?.isClosed === false;
}

function start(task: Task): TestScope {
  const scope = new TestScope(task);
  followBody(task, scope);
  scopes.set(task, scope);
  currentFile()?.runningTests.add(scope);
  return scope;
}

/** Opens the scope of a test, unless it has one, and ends it after every `afterEach` and the teardown of fixtures. */
export function open(task: Task): TestScope | undefined {
  if (isOpen(task)) return scopes.get(task);
  try {
    // These run last first. A timeout of 0 is none.
    task.context.onTestFinished(async () => throwAll(await finish(task, scope), 'list'), 0);
  } catch {
    // The test is finishing already.
    return undefined;
  }
  const scope = start(task);
  return scope;
}

export const tellApart: AroundHook = (run, { task }) => (mayOverlap(task) ? concurrent.run(task, run) : run());

/** The scopes that `LAST_FIXTURE` will end. */
const endedByFixture = new WeakSet<TestScope>();

/** As `open`, for a test that has `aroundEach` hooks, which end later than that. This goes around them. */
export const openAroundHooks: AroundHook = async (run, { task }) => {
  if (isOpen(task)) return run();
  const scope = start(task);
  await run();
  if (!endedByFixture.has(scope)) throwAll(await finish(task, scope), 'aggregate');
};

/** The fixtures of an `aroundEach` are torn down after every hook. Only a fixture that was set up first comes later. */
const LAST_FIXTURE = {
  name: Symbol('expect-eventually'),
  scope: 'test',
  auto: true,
  value: (context: { task: Task }, use: () => Promise<void>): Promise<void> => {
    const scope = scopes.get(context.task)!;
    endedByFixture.add(scope);
    return tellApart(() => use().then(async () => throwAll(await finish(context.task, scope), 'aggregate')), context);
  },
};

interface Fixtures {
  get: (this: Fixtures, suite: Task) => Map<unknown, unknown>;
}

/** Vitest lets only a test's author give it fixtures. This adds ours as the hook asks for those of the test, if any. */
export function withLastFixture(hook: AroundHook, { test }: VitestApi): AroundHook {
  const key = Object.getOwnPropertySymbols(test).find(({ description }) => description === 'kChainableContext');
  const example = key && (Reflect.get(test, key) as { getFixtures?(): Fixtures | undefined }).getFixtures?.();
  if (!example) return hook;
  const prototype = Object.getPrototypeOf(example) as Fixtures;
  const extended: AroundHook = (...args) => {
    const { get } = prototype;
    prototype.get = function (suite) {
      const fixtures = get.call(this, suite);
      return fixtures.size > 0 ? new Map([[LAST_FIXTURE.name, LAST_FIXTURE], ...fixtures]) : fixtures;
    };
    try {
      return hook(...args);
    } finally {
      prototype.get = get;
    }
  };
  return Object.assign(extended, hook);
}
