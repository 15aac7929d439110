import { findWorker, type Task } from './tasks.js';

type Hook = (context: { task: Task }) => void;

interface Suite {
  on(name: 'beforeEach' | 'afterEach', hook: Hook): void;
  on(name: 'aroundEach', hook: (run: () => Promise<void>, context: { task: Task }) => Promise<void>): void;
}

export interface SuiteApi {
  getCurrentSuite: () => Suite;
  getCurrentTest: () => Task | undefined;
}

/** What we use of `vitest`. */
export interface VitestApi {
  expect: { extend(matchers: object): void };
  beforeEach(hook: Hook): void;
  afterEach(hook: Hook): void;
  inject(key: never): unknown;
  /** These two are there from Vitest 4.1. */
  aroundEach?: unknown;
  TestRunner?: SuiteApi;
}

/** For a browser under an older Vitest, which cannot import a module whose name Vite has not seen. */
function imitate(vitest: VitestApi): SuiteApi {
  const on = (name: 'beforeEach' | 'afterEach', hook: Hook): void => vitest[name](({ task }) => hook({ task }));
  return {
    getCurrentSuite: () => ({ on }) as Suite,
    getCurrentTest: () => (findWorker()?.current?.type === 'test' ? findWorker()?.current : undefined),
  };
}

export async function findSuiteApi(vitest: VitestApi): Promise<SuiteApi> {
  // Vitest 5 has no such module, and Vite would fail on seeing its name.
  const name = ['vitest', 'suite'].join('/');
  return vitest.TestRunner ?? ((await import(/* @vite-ignore */ name).catch(() => imitate(vitest))) as SuiteApi);
}
