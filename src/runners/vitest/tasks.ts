import { isObject } from '../../platform/kinds.js';
import type { TestScope } from '../../scope/test-scope.js';

// What we know of Vitest's worker and its tasks. A task is a file, a suite or a test.

export interface Task {
  type: string;
  name: string;
  file: Task;
  filepath?: string;
  meta: Record<string, unknown>;
  tasks?: Task[];
  concurrent?: boolean;
  suite?: Task;
  timeout?: number;
  mode: string;
  result?: { state: string; duration?: number; pending?: boolean; hooks?: Record<string, string>; errors?: Error[] };
  context: { _local?: boolean; expect: object; onTestFinished(hook: () => Promise<void>, timeout: number): void };
}

interface Worker {
  /** The file while it loads (except in a browser), and then the suite or test that started last. */
  current?: Task;
  filepath?: string;
  /** The first is Vitest 4's, and the second Vitest 3's. */
  resolvingModules?: Set<string>;
  moduleCache?: Map<string, { resolving?: boolean; promise?: unknown; evaluated?: boolean }>;
}

/** There is one only under Vitest. */
export function findWorker(): Worker | undefined {
  return (globalThis as { __vitest_worker__?: Worker }).__vitest_worker__;
}

/** A file or suite, and every suite inside it. */
export function suitesOf(task: Task): Task[] {
  return task.tasks ? [task, ...task.tasks.flatMap(suitesOf)] : [];
}

/** See `FileScope.end`. */
export function mayBlameFile(file: Task | undefined): boolean {
  if (!file || file.result?.state === 'fail') return false;
  return suitesOf(file).every(({ tasks = [] }) =>
    tasks.every(({ result, concurrent }) => result?.state === 'pass' && !concurrent),
  );
}

/** Whether other tests may run while this one does. */
export function mayOverlap(task: Task | undefined): boolean {
  return task !== undefined && (task.concurrent === true || mayOverlap(task.suite));
}

/** The `expect` from the test's context, if the test uses it: Vitest then counts only that one. */
export function ownExpectOf(task: Task | undefined): object | undefined {
  return task?.context._local ? task.context.expect : undefined;
}

/**
 * No hook runs just before or after the body, whatever `sequence.hooks` is. But Vitest notes in the task's result
 * when each group of hooks starts and ends, which frames it.
 */
export function followBody(task: Task, scope: TestScope): void {
  if (!task.result) return;
  const hooks = (task.result.hooks ??= {});
  const onChange = (name: string, listener: (state: string) => void): void => {
    let state = hooks[name];
    Object.defineProperty(hooks, name, {
      configurable: true,
      enumerable: true,
      get: () => state,
      set: (next: string) => listener((state = next)),
    });
  };
  // A concurrent body may have to queue first, so its time starts only with `noteTimeout`.
  const timeout = mayOverlap(task) ? Infinity : (task.timeout ?? Infinity);
  onChange('beforeEach', (state) => scope.startBody(state === 'run' ? Infinity : timeout));
  onChange('afterEach', () => scope.endBody());
}

/** Whether Vitest is through with a test. */
export function isOver({ mode, result }: Task): boolean {
  return mode === 'skip' || result?.duration !== undefined;
}

/** In Vitest an `import()` asks the main process for the module. Returns an object that stands for those in flight. */
export function findImports(): object | undefined {
  const worker = findWorker();
  if (!worker) return undefined;
  const { resolvingModules, moduleCache } = worker;
  if (resolvingModules) return resolvingModules.size > 0 ? resolvingModules : undefined;
  // Vitest 3 does not tell a module that is being fetched from one that is running, as the test file is while it loads.
  if (worker.current?.file.result?.state !== 'run') return undefined;
  return [...(moduleCache?.values() ?? [])].find(
    ({ resolving, promise, evaluated }) => resolving === true || (isObject(promise) && !evaluated),
  );
}
