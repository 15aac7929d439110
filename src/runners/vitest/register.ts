import { variable } from '../../platform/builtin.js';
import { CHECKED_TIMEOUT, runnerWork, SLOWDOWN, time } from '../../platform/clock.js';
import { shared } from '../../platform/shared.js';
import { watchTimersOfFile } from '../../platform/timers.js';
import { type EndedWait, runner } from '../../scope/runner.js';
import { tests } from '../../scope/test-scope.js';
import { startFile } from '../../scope/timed-scope.js';
import { addToTally, emptyTally, TALLY, type Tally } from '../tally.js';
import { type AroundHook, findSuiteApi, type SuiteApi, type VitestApi } from './api.js';
import { followTimeouts, followTimers, withoutTimeout, withTimeoutsFollowed } from './hook-timeouts.js';
import { findImports, findWorker, mayBlameFile, mayOverlap, ownExpectOf, suitesOf, type Task } from './tasks.js';
import {
  concurrent,
  finishForgotten,
  open,
  openAroundHooks,
  scopes,
  tellApart,
  throwAll,
  withLastFixture,
} from './test-life.js';

// With `isolate: false` this outlives a test file, while the hooks have to be added to each file anew.
const state = shared('vitest', () => ({ file: undefined as Task | string | undefined }));

function followTests({ getCurrentSuite, getCurrentTest }: SuiteApi): void {
  const currentTask = (): Task | undefined => {
    const task = getCurrentTest();
    return task && !mayOverlap(task) ? task : concurrent.current();
  };
  runner.findOwnExpect = () => ownExpectOf(currentTask());
  tests.current = () => {
    const task = currentTask();
    // Our hook may not have run: another setup file's can come first, and a cached module adds none to later files.
    return task && (task.result?.state === 'run' ? open(task) : scopes.get(task));
  };

  // Unlike `beforeEach` and its kin, `on` neither resolves the test's fixtures nor puts them under the hook's timeout.
  getCurrentSuite().on('beforeEach', ({ task }) => (open(task), finishForgotten()));
  // Makes sure that there is a group of `afterEach` hooks to mark the end of the body.
  getCurrentSuite().on('afterEach', () => undefined);
}

const startTry: AroundHook = async (run, context) => {
  await finishForgotten(context.task);
  await tellApart(run, context);
};

function followFile(api: SuiteApi, vitest: VitestApi): void {
  const { getCurrentSuite, getSuiteHooks, older } = api;
  const scope = startFile();
  scope.watchRealWork();
  followTimeouts(api);
  const end = async (): Promise<unknown[]> => {
    await finishForgotten();
    const errors = await scope.finish(false);
    errors.push(...scope.end(mayBlameFile(findWorker()?.current?.file)));
    await scope.releaseCallers();
    return errors;
  };

  if (!getSuiteHooks) {
    const onCollected = older && followTimers(older);
    return getCurrentSuite().on('beforeAll', (file) => {
      onCollected?.(file);
      // This runs after every `afterAll`.
      return async () => throwAll(await end(), 'list');
    });
  }

  const aroundFile = async (run: () => Promise<void>, file: Task): Promise<void> => {
    for (const { aroundEach, aroundAll } of suitesOf(file).map(getSuiteHooks)) {
      aroundAll.forEach((hook, index) => (aroundAll[index] = withTimeoutsFollowed(hook)));
      aroundEach.forEach((hook, index) => (aroundEach[index] = withTimeoutsFollowed(withLastFixture(hook, vitest))));
      if (aroundEach.length > 0) aroundEach.unshift(withoutTimeout(openAroundHooks));
    }
    getSuiteHooks(file).aroundEach.unshift(withoutTimeout(startTry));
    await run();
    throwAll(await end(), 'aggregate');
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
  watchTimersOfFile();
  const api = await findSuiteApi(vitest);
  followTests(api);
  followFile(api, vitest);
  if (!variable(SLOWDOWN)) return;
  (await import('../../slowdown/slowdown.js')).startSlowdown(vitest);
  vitest.beforeAll(() => time.slowdown?.checkRunner(), CHECKED_TIMEOUT);
}

/** Vitest sends a file's `meta` to its reporters when the file ends, and keeps it in the report of a shard. */
function tallyInFile(wait: EndedWait): void {
  const meta = findWorker()?.current?.file.meta;
  if (meta) addToTally((meta[TALLY] ??= emptyTally()) as Tally, wait);
}
