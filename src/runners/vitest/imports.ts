import { isObject } from '../../platform/kinds.js';
import { findWorker } from './tasks.js';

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
