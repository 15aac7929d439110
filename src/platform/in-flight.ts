import { isObject } from './kinds.js';
import { threadPoolJobs } from './thread-pool.js';
import type { Work } from './work.js';

/** What Node shows of the work in flight. It shows nothing of workers, or of what is `unref`ed. */
export interface InFlight {
  work: Work[];
  timers: number;
  immediates: number;
}

// These two are deprecated for `getActiveResourcesInfo`, which only names kinds: it tells neither the
// runner's pipes from the test's, nor that a request has just been written to a socket that was idle.
interface Introspection extends Partial<Pick<NodeJS.Process, 'getActiveResourcesInfo'>> {
  _getActiveHandles?(): unknown[];
  _getActiveRequests?(): object[];
}

const { process: host } = globalThis as { process?: Introspection };

function toWork(id: unknown): Work | undefined {
  if (!isObject(id)) return undefined;
  if ('spawnfile' in id) return { id, kind: 'child process', read: 0, written: 0 };
  // Of sockets, only standard input and output have an `fd`. A server that only listens is no work.
  const isSocket = ('connecting' in id && id.fd === undefined) || 'addMembership' in id;
  return isSocket
    ? { id, kind: 'socket', read: Number(id.bytesRead ?? 0), written: Number(id.bytesWritten ?? 0) }
    : undefined;
}

export function readInFlight(): InFlight {
  const work = (host?._getActiveHandles?.() ?? []).map(toWork).filter((item) => item !== undefined);
  for (const id of host?._getActiveRequests?.() ?? []) {
    if (isObject(id)) work.push({ id, kind: 'system call', read: 0, written: 0 });
  }
  work.push(...threadPoolJobs());
  const kinds = host?.getActiveResourcesInfo?.() ?? [];
  return {
    work,
    timers: kinds.filter((kind) => kind === 'Timeout').length,
    immediates: kinds.filter((kind) => kind === 'Immediate').length,
  };
}
