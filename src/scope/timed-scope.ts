import { time } from '../platform/clock.js';
import { watchThreadPool } from '../platform/in-flight.js';
import { shared } from '../platform/shared.js';
import { Owner } from './owner.js';
import type { Named } from './runner.js';

/** A timeout of the runner's that is counting down. */
export interface RunnerLimit {
  of: 'test' | 'hook';
  timeout: number;
  endsAt: number;
}

export function limitFromNow(of: RunnerLimit['of'], timeout: number): RunnerLimit | undefined {
  return timeout > 0 && timeout < Infinity ? { of, timeout, endsAt: time.clock.now() + timeout } : undefined;
}

/** A test or a file: an owner whose waits must report before the runner's own timeout. */
export abstract class TimedScope extends Owner {
  /** What to add to the text of an error, if a test fails with it. */
  readonly notes = new Map<Error, string>();
  /** The limits of the hooks that are running, earliest first. Vitest can run several at once. */
  #hookLimits: RunnerLimit[] = [];

  constructor(readonly task?: Named) {
    super();
  }

  /** A wait does not know which hook it is in, so it takes the latest limit: an earlier one could fail a right test. */
  get limit(): RunnerLimit | undefined {
    return this.#hooksInTime().at(-1);
  }

  startHook(timeout: number): void {
    const limit = limitFromNow('hook', timeout);
    if (limit) this.#hookLimits = [...this.#hooksInTime(), limit].sort((a, b) => a.endsAt - b.endsAt);
  }

  endHook(): void {
    this.#hookLimits.shift();
  }

  /** Vitest does not announce the end of a hook that has timed out. */
  #hooksInTime(): RunnerLimit[] {
    return this.#hookLimits.filter(({ endsAt }) => endsAt > time.clock.now());
  }
}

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
    time.slowdown?.stop();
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
