import { addNote } from '../../errors/notes.js';
import { shared } from '../../platform/shared.js';
import { TALLY } from '../../report/tally.js';
import { runner } from '../../scope/runner.js';
import { tests, TestScope } from '../../scope/test-scope.js';
import { ConcurrentTests } from '../concurrency.js';
import { findSuiteApi, type SuiteApi, type VitestApi } from './api.js';
import { tallyInFile } from './tally.js';
import { findWorker, followBody, mayOverlap, ownExpectOf, type Task } from './tasks.js';

// With `isolate: false` this outlives a test file, while the hooks have to be added to each file anew.
const state = shared('vitest', () => ({
  file: undefined as Task | string | undefined,
  scopes: new WeakMap<Task, TestScope>(),
  concurrent: new ConcurrentTests<Task>(),
}));

async function finish({ result }: Task, scope: TestScope): Promise<void> {
  // Vitest has kept copies of the errors.
  for (const [error, note] of scope.notes) {
    for (const copy of result?.errors?.filter(({ message }) => message === error.message) ?? []) addNote(copy, note);
  }
  const isSkipped = result?.pending === true || result?.state === 'skip';
  const errors = await scope.end(isSkipped || result?.state === 'fail');
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- Vitest reports each error of a list
  if (errors.length > 0 && !isSkipped) throw errors;
}

/** The scope of this try of a test. A retry or a repeat gets a new one. */
function open(task: Task): TestScope | undefined {
  const known = state.scopes.get(task);
  if (known && !known.isClosed) return known;
  const scope = new TestScope(task);
  try {
    // These run last first, after every `afterEach` and the teardown of fixtures. A timeout of 0 is none.
    task.context.onTestFinished(() => finish(task, scope), 0);
  } catch {
    // The test is finishing already.
    return undefined;
  }
  followBody(task, scope);
  state.scopes.set(task, scope);
  return scope;
}

function followTests(vitest: VitestApi, { getCurrentSuite, getCurrentTest }: SuiteApi): void {
  const currentTask = (): Task | undefined => {
    const task = getCurrentTest();
    return task && !mayOverlap(task) ? task : state.concurrent.current();
  };
  runner.findOwnExpect = () => ownExpectOf(currentTask());
  tests.current = () => {
    const task = currentTask();
    // Our hook may not have run: another setup file's can come first, and a cached module adds none to later files.
    return task && (task.result?.state === 'run' ? open(task) : state.scopes.get(task));
  };

  // Unlike `beforeEach` and its kin, `on` neither resolves the test's fixtures nor puts them under the hook's timeout.
  const suite = getCurrentSuite();
  if (vitest.aroundEach) {
    suite.on('aroundEach', (run, { task }) => (open(task), mayOverlap(task) ? state.concurrent.run(task, run) : run()));
  }
  suite.on('beforeEach', ({ task }) => void open(task));
  // Makes sure that there is a group of `afterEach` hooks to mark the end of the body.
  suite.on('afterEach', () => undefined);
}

/** Adds the matchers and the hooks to the test file that is being loaded, once. */
export async function registerWithVitest(vitest: VitestApi, matchers: object): Promise<void> {
  const { current, filepath } = findWorker() ?? {};
  const file = current ?? filepath;
  if (file && (file === state.file || current?.type === 'test')) return;
  state.file = file;
  vitest.expect.extend(matchers);
  runner.onWaitEnd = vitest.inject(TALLY as never) ? tallyInFile : undefined;
  followTests(vitest, await findSuiteApi(vitest));
}
