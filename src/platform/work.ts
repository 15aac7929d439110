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
