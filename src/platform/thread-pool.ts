import type { AsyncHook, HookCallbacks } from 'node:async_hooks';
import { builtin } from './builtin.js';
import { hasMethod } from './kinds.js';
import { shared } from './shared.js';
import type { Work } from './work.js';

// Node lists neither crypto nor zlib among its active requests, and from version 26 not `readFile` or `writeFile`.
// Only an async hook shows them. Before Node 24 a hook slows every promise, so there they stay unseen.

const state = shared('thread-pool', () => ({
  hook: undefined as AsyncHook | undefined,
  watchers: 0,
  running: new Map<number, Work>(),
}));

function kindOf(type: string): Work['kind'] | undefined {
  if (type === 'FSREQCALLBACK') return 'system call';
  if (type === 'ZLIB') return 'zlib job';
  return type.endsWith('REQUEST') ? 'crypto job' : undefined;
}

/**
 * Synchronous calls create these objects too, and never call back. So a job counts only once it has been handed to the
 * pool: by `write` for zlib, or by a `run` that does not return the pair of its error and its result.
 */
function onCreated(asyncId: number, type: string, _trigger: number, job: object): void {
  const kind = kindOf(type);
  const name = kind === 'zlib job' ? 'write' : 'run';
  if (!kind || !hasMethod(job, name)) return;
  const start = job[name];
  Reflect.set(job, name, (...args: unknown[]) => {
    const result = start.apply(job, args);
    if (state.watchers > 0 && !Array.isArray(result)) {
      state.running.set(asyncId, { id: job, kind, read: 0, written: 0 });
    }
    return result;
  });
}

function createHook(): AsyncHook | undefined {
  const option = { isKnown: false };
  const hook = builtin('node:async_hooks')?.createHook({
    init: onCreated,
    before: (asyncId) => state.running.delete(asyncId),
    get trackPromises() {
      option.isKnown = true;
      return false;
    },
  } as HookCallbacks);
  return option.isKnown ? hook : undefined;
}

/** Shows the jobs that start from now on, until the result is called. */
export function watchThreadPool(): () => void {
  if (state.watchers++ === 0) (state.hook ??= createHook())?.enable();
  return () => {
    if (--state.watchers > 0) return;
    state.hook?.disable();
    state.running.clear();
  };
}

export function threadPoolJobs(): Iterable<Work> {
  return state.running.values();
}
