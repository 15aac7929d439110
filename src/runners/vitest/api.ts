import { findWorker, type Task } from './tasks.js';

type Hook = (context: { task: Task }) => unknown;

/** An `aroundEach` is given the test's context, and an `aroundAll` its suite. */
export type AroundHook<Given = { task: Task }> = (
  run: () => Promise<void>,
  given: Given,
  ...rest: unknown[]
) => Promise<void>;

interface Suite {
  on(name: 'beforeEach' | 'afterEach', hook: Hook): void;
  on(name: 'beforeAll', hook: (file: Task) => () => Promise<void>): void;
  on(name: 'aroundAll', hook: AroundHook<Task>): void;
}

export type Timed = (...args: unknown[]) => unknown;

export interface SuiteApi {
  getCurrentSuite: () => Suite;
  getCurrentTest: () => Task | undefined;
  /** From Vitest 4.1, like the hooks that it returns. */
  getSuiteHooks?: (suite: Task) => { aroundEach: AroundHook[]; aroundAll: AroundHook[] };
  /** Before Vitest 4.1. */
  older?: {
    getHooks(suite: Task): Record<string, Timed[]>;
    getFn(test: Task): Timed | undefined;
    setFn(test: Task, fn: Timed): void;
  };
  /** That of the class of Vitest's own runner. */
  prototype: object;
}

/** What we use of `vitest`. */
export interface VitestApi {
  expect: { extend(matchers: object): void };
  test: object;
  beforeAll(hook: () => unknown, timeout?: number): void;
  beforeEach(hook: Hook): void;
  afterEach(hook: Hook): void;
  inject(key: never): unknown;
  vi: { useRealTimers(): unknown };
  /** From Vitest 4.1. */
  TestRunner?: unknown;
}

/** For a browser under an older Vitest, which cannot import a module whose name Vite has not seen. */
function imitate(vitest: VitestApi): SuiteApi {
  const on = (name: 'beforeAll' | 'beforeEach' | 'afterEach', hook: Hook & (() => () => Promise<void>)): void =>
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
  const older = (await load('suite')) as SuiteApi & Required<SuiteApi>['older'];
  return { ...older, older, prototype: VitestTestRunner.prototype };
}

export async function findSuiteApi(vitest: VitestApi): Promise<SuiteApi> {
  return (vitest.TestRunner as SuiteApi | undefined) ?? (await importOlderApi().catch(() => imitate(vitest)));
}
