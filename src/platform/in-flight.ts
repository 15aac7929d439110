import type { AsyncHook, HookCallbacks } from 'node:async_hooks';
import { builtin, host } from './builtin.js';
import { hasMethod, isObject } from './kinds.js';
import { shared } from './shared.js';

/** A piece of real work that has not ended. */
export interface Work {
  /** The same object for as long as the work lasts. */
  id: object;
  kind: 'socket' | 'child process' | 'system call' | 'crypto job' | 'zlib job' | 'module import';
  /** Bytes so far. */
  read: number;
  written: number;
}

/** Whether work of this kind may be waiting for something that never comes. The other kinds always end. */
export function mayBeIdle({ kind }: Work): boolean {
  return kind === 'socket' || kind === 'child process' || kind === 'system call';
}

// Node lists neither crypto nor zlib among its active requests, and from version 26 not `readFile` or `writeFile`.
// Only an async hook shows them. Before Node 24.14 a hook slows every promise, so there they stay unseen.

const state = shared('thread-pool', () => ({
  hook: undefined as AsyncHook | undefined,
  watchers: 0,
  running: new Map<number, Work>(),
}));

function kindOfJob(type: string): Work['kind'] | undefined {
  if (type === 'FSREQCALLBACK') return 'system call';
  if (type === 'ZLIB') return 'zlib job';
  return type.endsWith('REQUEST') ? 'crypto job' : undefined;
}

/**
 * Synchronous calls create these objects too, and never call back. So a job counts only once it has been handed to the
 * pool: by `write` for zlib, or by a `run` that does not return the pair of its error and its result.
 */
function onCreated(asyncId: number, type: string, _trigger: number, job: object): void {
  const kind = kindOfJob(type);
  const name = kind === 'zlib job' ? 'write' : 'run';
  // A user's own `AsyncResource` may have any type.
  if (!kind || !hasMethod(job, name) || 'runInAsyncScope' in job) return;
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

/** What Node shows of the work in flight. It shows nothing of workers, or of what is `unref`ed. */
export interface InFlight {
  work: Work[];
  /** How many `pendingTimers` lists, or -1 where the platform shows none. */
  timers: number;
  immediates: number;
}

// These two are deprecated for `getActiveResourcesInfo`, which only names kinds: it tells neither the
// runner's pipes from the test's, nor that a request has just been written to a socket that was idle.
interface Introspection extends Partial<Pick<NodeJS.Process, 'getActiveResourcesInfo'>> {
  _getActiveHandles?(): unknown[];
  _getActiveRequests?(): object[];
}

const node = host as Introspection | undefined;

function toWork(id: unknown): Work | undefined {
  if (!isObject(id)) return undefined;
  if ('spawnfile' in id) return { id, kind: 'child process', read: 0, written: 0 };
  // Of sockets, only standard input and output have an `fd`. A server that only listens is no work.
  const isSocket = ('connecting' in id && id.fd === undefined) || 'addMembership' in id;
  return isSocket
    ? { id, kind: 'socket', read: Number(id.bytesRead ?? 0), written: Number(id.bytesWritten ?? 0) }
    : undefined;
}

export function readInFlight(): Omit<InFlight, 'timers'> {
  const work = (node?._getActiveHandles?.() ?? []).map(toWork).filter((item) => item !== undefined);
  for (const id of node?._getActiveRequests?.() ?? []) {
    if (isObject(id)) work.push({ id, kind: 'system call', read: 0, written: 0 });
  }
  for (const job of state.running.values()) work.push(job);
  const kinds = node?.getActiveResourcesInfo?.() ?? [];
  return { work, immediates: kinds.filter((kind) => kind === 'Immediate').length };
}
