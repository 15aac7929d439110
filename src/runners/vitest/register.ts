import { variable } from '../../platform/builtin.js';
import { runnerWork, SLOWDOWN } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { addToTally, emptyTally, TALLY, type Tally } from '../../report/tally.js';
import { type EndedWait, runner } from '../../scope/runner.js';
import { currentTest, tests } from '../../scope/test-scope.js';
import { currentFile, startFile, type TimedScope } from '../../scope/timed-scope.js';
import { ConcurrentTests } from '../concurrency.js';
import { type AroundHook, findSuiteApi, type SuiteApi, type VitestApi } from './api.js';
import { followTimeouts, withoutTimeout, withTimeoutsFollowed } from './hook-timeouts.js';
import { findImports, findWorker, mayBlameFile, mayOverlap, ownExpectOf, suitesOf, type Task } from './tasks.js';
import { open, openAroundHooks, scopes, throwAll } from './test-life.js';

// With `isolate: false` this outlives a test file, while the hooks have to be added to each file anew.
const state = shared('vitest', () => ({
  file: undefined as Task | string | undefined,
  concurrent: new ConcurrentTests<Task>(),
}));

const tellApart: AroundHook = (run, { task }) => (mayOverlap(task) ? state.concurrent.run(task, run) : run());

function followTests({ getCurrentSuite, getCurrentTest }: SuiteApi): void {
  const currentTask = (): Task | undefined => {
    const task = getCurrentTest();
    return task && !mayOverlap(task) ? task : state.concurrent.current();
  };
  runner.findOwnExpect = () => ownExpectOf(currentTask());
  tests.current = () => {
    const task = currentTask();
    // Our hook may not have run: another setup file's can come first, and a cached module adds none to later files.
    return task && (task.result?.state === 'run' ? open(task) : scopes.get(task));
  };

  // Unlike `beforeEach` and its kin, `on` neither resolves the test's fixtures nor puts them under the hook's timeout.
  getCurrentSuite().on('beforeEach', ({ task }) => void open(task));
  // Makes sure that there is a group of `afterEach` hooks to mark the end of the body.
  getCurrentSuite().on('afterEach', () => undefined);
}

function followFile(api: SuiteApi): void {
  const { getCurrentSuite, getCurrentTest, getSuiteHooks } = api;
  const scope = startFile();
  scope.watchRealWork();
  const end = (): unknown[] => scope.end(mayBlameFile(findWorker()?.current?.file));
  const findScope = (): TimedScope | undefined => currentTest() ?? (getCurrentTest() ? undefined : currentFile());
  followTimeouts(api, findScope);

  // What a `beforeAll` returns runs after every `afterAll`.
  if (!getSuiteHooks) return getCurrentSuite().on('beforeAll', () => () => throwAll(end(), 'list'));

  const aroundFile = async (run: () => Promise<void>, file: Task): Promise<void> => {
    for (const { aroundEach, aroundAll } of suitesOf(file).map(getSuiteHooks)) {
      for (const hooks of [aroundEach, aroundAll]) {
        hooks.forEach((hook, index) => (hooks[index] = withTimeoutsFollowed(hook, findScope)));
      }
      if (aroundEach.length > 0) aroundEach.unshift(withoutTimeout(openAroundHooks));
    }
    getSuiteHooks(file).aroundEach.unshift(withoutTimeout(tellApart));
    await run();
    throwAll(end(), 'aggregate');
  };
  getCurrentSuite().on('aroundAll', withoutTimeout(aroundFile));
}

/** Adds the matchers and the hooks to the test file that is being loaded, once. */
export async function registerWithVitest(vitest: VitestApi, matchers: object): Promise<void> {
  const { current, filepath } = findWorker() ?? {};
  const file = current ?? filepath;
  if (file && (file === state.file || current?.type === 'test')) return;
  state.file = file;
  vitest.expect.extend(matchers);
  runner.onWaitEnd = vitest.inject(TALLY as never) ? tallyInFile : undefined;
  runnerWork.findImports = findImports;
  const api = await findSuiteApi(vitest);
  followTests(api);
  followFile(api);
  if (variable(SLOWDOWN)) (await import('../../slowdown/slowdown.js')).startSlowdown(vitest);
}

/** Vitest sends a file's `meta` to its reporters when the file ends, and keeps it in the report of a shard. */
function tallyInFile(wait: EndedWait): void {
  const meta = findWorker()?.current?.file.meta;
  if (meta) addToTally((meta[TALLY] ??= emptyTally()) as Tally, wait);
}
