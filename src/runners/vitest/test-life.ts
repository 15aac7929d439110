import { addNote } from '../../errors/errors.js';
import { time } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { TestScope } from '../../scope/test-scope.js';
import type { AroundHook } from './api.js';
import { followBody, type Task } from './tasks.js';

/** The scope of each test's latest try. A retry or a repeat gets a new one. */
export const scopes = shared('vitest-scopes', () => new WeakMap<Task, TestScope>());

/** Vitest reports each error of a list. From an `around` hook it takes an `AggregateError` instead. */
export function throwAll(errors: unknown[], as: 'list' | 'aggregate'): void {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- see above
  if (errors.length > 0) throw as === 'list' ? errors : new AggregateError(errors);
}

/** Resolves with the errors to add to the test. */
async function finish({ result }: Task, scope: TestScope): Promise<unknown[]> {
  // Vitest has kept copies of the errors.
  for (const [error, note] of scope.notes) {
    for (const copy of result?.errors?.filter(({ message }) => message === error.message) ?? []) addNote(copy, note);
  }
  const isSkipped = result?.pending === true || result?.state === 'skip';
  const errors = await scope.end(isSkipped || result?.state === 'fail');
  const slowdownNote = time.slowdown?.failureNote();
  const [first] = [...(result?.errors ?? []), ...errors.filter((error) => error instanceof Error)];
  if (slowdownNote && first) addNote(first, slowdownNote);
  return isSkipped ? [] : errors;
}

function isOpen(task: Task): boolean {
  return scopes.get(task)?.isClosed === false;
}

function start(task: Task): TestScope {
  const scope = new TestScope(task);
  followBody(task, scope);
  scopes.set(task, scope);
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

/** The same for a test that has `aroundEach` hooks, which end later than that. This goes around them. */
export const openAroundHooks: AroundHook = async (run, { task }) => {
  if (isOpen(task)) return run();
  const scope = start(task);
  await run();
  throwAll(await finish(task, scope), 'aggregate');
};
