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
   * Returns the errors that the runner should add to the file. A test that failed or was skipped may be the one that
   * would have awaited a wait, so only a file whose tests all passed is blamed for a wait that is still going.
   */
  end(hasEveryTestPassed: boolean): unknown[] {
    if (this.isClosed) return [];
    this.#stopWatching?.();
    return [...new Set([...this.unhandled.values(), ...this.close(!hasEveryTestPassed)])];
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
