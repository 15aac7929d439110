import { shared } from '../platform/shared.js';
import { watchThreadPool } from '../platform/thread-pool.js';
import { TimedScope } from './timed-scope.js';

const files = shared('files', () => ({ current: undefined as FileScope | undefined }));

/** One run of a test file. It owns the waits that belong to no test, such as those of `beforeAll`. */
export class FileScope extends TimedScope {
  override readonly endName = 'its file ended';
  #stopWatching: (() => void) | undefined;

  /** Real work usually starts before the wait that has to see it. Call this only when `end` is sure to follow. */
  watchRealWork(): void {
    this.#stopWatching ??= watchThreadPool();
  }

  /**
   * Returns the errors that the runner should add to the file. A wait that is still going may be one that a failed or
   * skipped test would have awaited, or one of a concurrent test that we could not tell apart. So `mayBlame` is true
   * only if the file has no such test.
   */
  end(mayBlame: boolean): unknown[] {
    if (this.isClosed) return [];
    this.#stopWatching?.();
    return [...new Set([...this.unhandled.values(), ...this.close(!mayBlame)])];
  }
}

export function startFile(): FileScope {
  // A file that failed to load has not been ended.
  files.current?.end(false);
  return (files.current = new FileScope());
}

export function currentFile(): FileScope | undefined {
  return files.current?.isClosed ? undefined : files.current;
}
