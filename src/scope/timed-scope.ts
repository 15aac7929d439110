import { time, turn } from '../platform/clock.js';
import { watchThreadPool } from '../platform/in-flight.js';
import { read } from '../platform/kinds.js';
import { shared } from '../platform/shared.js';
import { Owner, raise } from './owner.js';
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

/** The errors of the stopped waits that an owner is listening for, each with the set of those that it has heard. */
const expected = shared('stop-errors', () => new Map<unknown, Set<unknown>>());

/** Gives an unhandled rejection to the owner that caused it by stopping a wait. False if there is none. */
export function claimRejection(error: unknown): boolean {
  const heard = expected.get(error) ?? expected.get(read(error, 'cause'));
  heard?.add(error);
  return heard !== undefined;
}

/** Hears the unhandled rejections of Node or of a browser. Returns a cancel function. */
function listen(onError: (error: unknown) => void): () => void {
  const host = globalThis as Partial<EventTarget> & { process?: Partial<NodeJS.Process> };
  const onEvent = (event: Event & { reason?: unknown }): void => onError(event.reason);
  host.process?.on?.('unhandledRejection', onError);
  host.addEventListener?.('unhandledrejection', onEvent);
  return () => {
    host.process?.off?.('unhandledRejection', onError);
    host.removeEventListener?.('unhandledrejection', onEvent);
  };
}

type Finisher = (hasFailed: boolean) => void | Promise<void>;

/** A test or a file: an owner whose waits must report before the runner's own timeout. */
export abstract class TimedScope extends Owner {
  /** What to add to the text of an error, if a test fails with it. */
  readonly notes = new Map<Error, string>();
  /** Each says what has gone wrong at a stub, for the failure of a wait. It is given the function that the test called. */
  readonly problems = new Set<(caller: unknown) => string | undefined>();
  readonly #finishers = new Set<Finisher>();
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

  /** Runs `finisher` at the end; if it throws, the test or the file fails. Returns a cancel function. */
  onEnd(finisher: Finisher): () => void {
    this.#finishers.add(finisher);
    return () => void this.#finishers.delete(finisher);
  }

  /** Runs the finishers, and resolves with their errors. */
  async finish(hasFailed: boolean): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (const finisher of this.#finishers) {
      try {
        await finisher(hasFailed);
      } catch (error) {
        errors.push(error);
      }
    }
    return errors;
  }

  /** Rejects the waits that its end has stopped. Their owner has its verdict, so a rejection that nothing handles is let go. */
  async releaseCallers(): Promise<void> {
    if (this.stopped.size === 0) return;
    for (const wait of this.stopped.keys()) this.rejectStopped(wait);
    await this.hearStopErrors();
  }

  /** Resolves with the errors of its stopped waits that nothing handles in this turn, and keeps them from the runner. */
  protected async hearStopErrors(): Promise<unknown[]> {
    const [heard, others] = [new Set<unknown>(), new Set<unknown>()];
    for (const error of this.stopped.values()) expected.set(error, heard);
    const stop = listen((error) => void (claimRejection(error) || others.add(error)));
    // A browser queues its report when this turn ends, so only what is queued after that comes behind it.
    await turn().then(turn);
    stop();
    for (const error of this.stopped.values()) expected.delete(error);
    // Vitest leaves them all to whoever else is listening.
    others.forEach(raise);
    return [...heard];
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
  /** Only Vitest fills this. */
  readonly runningTests = new Set<TimedScope>();
  #stopWatching: (() => void) | undefined;

  /** Where concurrent tests cannot be told apart, their waits belong to the file. A hook's limit is not theirs. */
  override get limit(): RunnerLimit | undefined {
    return this.runningTests.size > 0 ? undefined : super.limit;
  }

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
