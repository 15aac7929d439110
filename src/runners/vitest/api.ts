import { findWorker, type Task } from './tasks.js';

type Hook = (context: { task: Task }) => void;

/** An `aroundEach` is given the test's context, and an `aroundAll` its suite. */
export type AroundHook<Given = { task: Task }> = (
  run: () => Promise<void>,
  given: Given,
  ...rest: unknown[]
) => Promise<void>;

interface Suite {
  on(name: 'beforeEach' | 'afterEach', hook: Hook): void;
  on(name: 'beforeAll', hook: () => () => void): void;
  on(name: 'aroundAll', hook: AroundHook<Task>): void;
}

export interface SuiteApi {
  getCurrentSuite: () => Suite;
  getCurrentTest: () => Task | undefined;
  /** From Vitest 4.1, like the hooks that it returns. */
  getSuiteHooks?: (suite: Task) => { aroundEach: AroundHook[]; aroundAll: AroundHook[] };
  /** That of the class of Vitest's own runner. */
  prototype: object;
}

/** What we use of `vitest`. */
export interface VitestApi {
  expect: { extend(matchers: object): void };
  beforeAll(hook: () => () => void): void;
  beforeEach(hook: Hook): void;
  afterEach(hook: Hook): void;
  inject(key: never): unknown;
  vi: { useRealTimers(): unknown };
  /** From Vitest 4.1. */
  TestRunner?: unknown;
}

/** For a browser under an older Vitest, which cannot import a module whose name Vite has not seen. */
function imitate(vitest: VitestApi): SuiteApi {
  const on = (name: 'beforeAll' | 'beforeEach' | 'afterEach', hook: Hook & (() => () => void)): void =>
    name === 'beforeAll' ? vitest.beforeAll(hook) : vitest[name](({ task }) => hook({ task }));
  return {
    getCurrentSuite: () => ({ on }) as Suite,
    getCurrentTest: () => (findWorker()?.current?.type === 'test' ? findWorker()?.current : undefined),
    prototype: {},
  };
}

async function importOlderApi(): Promise<SuiteApi> {
  // Vitest 5 has no such modules, and Vite would fail on seeing their names.
  const load = (name: string): Promise<unknown> => import(/* @vite-ignore */ ['vitest', name].join('/'));
  const { VitestTestRunner } = (await load('runners')) as { VitestTestRunner: { prototype: object } };
  return { ...((await load('suite')) as SuiteApi), prototype: VitestTestRunner.prototype };
}

export async function findSuiteApi(vitest: VitestApi): Promise<SuiteApi> {
  return (vitest.TestRunner as SuiteApi | undefined) ?? (await importOlderApi().catch(() => imitate(vitest)));
}
