import { once } from '../platform/shared.js';

/** The function by which `await`, `Promise.race` or the like would pass a wait's failure on. */
export type Rejecter = (error: unknown) => unknown;

/** A running wait, as its owner sees it. */
export interface OwnedWait {
  /** Stops the wait, and leaves it to the owner to reject its promise. */
  drop(): void;
  /** Stops the wait and rejects it. */
  stop(reason: unknown): void;
  /** It has passed, and no window follows. */
  readonly cannotFail: boolean;
  /** One for each `await`, `Promise.race` or the like that is waiting for it. */
  readonly rejecters: Set<Rejecter>;
  /** The error to blame a missing `await` with. */
  notAwaited(owner: Owner): Error;
  /** What the wait has seen so far. */
  describe(): string;
}

/** A file, a test or an attempt: what waits belong to, and may not outlive. */
export abstract class Owner {
  /** Its end, in the words of an error. */
  abstract readonly endName: string;
  isClosed = false;
  /** Closed after a failure of its own, which explains whatever it left behind. */
  hasFailed = false;
  /** Those that are still waiting. */
  readonly waits = new Set<OwnedWait>();
  /** Those that nothing has awaited yet, or given a callback for their result, and that have not failed. */
  readonly unawaited = new Set<OwnedWait>();
  /** Rejected promises of its waits that nothing has handled yet. */
  readonly unhandled = new Map<object, unknown>();
  /** For each wait, the function that rejects its promise. */
  readonly rejections = new WeakMap<OwnedWait, Rejecter>();
  /** The waits that `close` has stopped, each with the error that says so. */
  readonly stopped = new Map<OwnedWait, Error>();

  /**
   * Stops its waits, and returns the errors that would otherwise go unseen.
   *
   * A wait that nothing is waiting for was not awaited. Any other wait either lost a race or is inside a helper that
   * was not awaited. Rejecting it tells the two apart: a finished race ignores the error, and a forgotten helper lets
   * it out as an unhandled rejection.
   */
  close(hasFailed: boolean): unknown[] {
    this.isClosed = true;
    this.hasFailed = hasFailed;
    const errors = [...this.unhandled.values()];
    // A wait that has passed did so by luck: the test went on without it.
    for (const wait of this.unawaited) if (!this.waits.has(wait)) errors.push(wait.notAwaited(this));
    for (const wait of this.waits) {
      const error = wait.notAwaited(this);
      wait.drop();
      this.stopped.set(wait, error);
      if (hasFailed) continue;
      if (wait.rejecters.size === 0) errors.push(error);
      for (const reject of wait.rejecters) void Promise.resolve(error).then(reject);
    }
    return hasFailed ? [] : errors;
  }

  /** Rejects the promise of a wait that was stopped, so that whatever awaits it, now or later, does not hang. */
  protected rejectStopped(wait: OwnedWait): void {
    this.rejections.get(wait)?.(this.stopped.get(wait));
  }
}

/** Reports an error that has no caller and no test to go to, as an unhandled rejection. */
export function raise(error: unknown): void {
  void Promise.resolve().then(() => {
    throw error;
  });
}

/** Marks a handler of ours, or a promise that only the runner gets. Neither shows that the test awaits the wait. */
const OWN = Symbol.for('expect-eventually.own-handler');

interface Watch {
  owner: Owner;
  wait: OwnedWait;
}

/**
 * The promise of a wait that has an owner, and every promise derived from it. Its `then` shows what the test does:
 *
 *     await wait          then(resolve, reject)    A rejecter: this, `Promise.race` and the like can pass a failure on.
 *     wait.then(done)     then(done)               The wait is awaited, but nothing would hear that it was stopped.
 *     wait.catch(report)  then(undefined, report)  The wait is not awaited yet.
 *
 * A rejection that is never handled goes to the owner, so a wait may fail before its `await` but never unnoticed.
 */
class WatchedPromise<T> extends Promise<T> {
  #watch: Watch | undefined;
  #isHandled = false;
  /** The rejection handler that this promise was derived with. */
  #onFail: Rejecter | undefined;

  static watch<T>(promise: WatchedPromise<T>, watch: Watch): Promise<T> {
    const { owner, wait } = watch;
    promise.#watch = watch;
    if (wait.cannotFail) return promise;
    void Promise.prototype.then.call(promise, undefined, (error: unknown) => {
      owner.unawaited.delete(wait);
      if (promise.#isHandled || owner.hasFailed || owner.stopped.has(wait)) return;
      if (owner.isClosed) raise(error);
      else owner.unhandled.set(promise, error);
    });
    return promise;
  }

  override then<A = T, B = never>(
    onPass?: ((value: T) => A | PromiseLike<A>) | null,
    onFail?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    if (!(#watch in this) || !this.#watch) return super.then(onPass, onFail);
    this.#isHandled = true;
    const { owner, wait } = this.#watch;
    owner.unhandled.delete(this);
    const isUsers = typeof onPass === 'function' && !(OWN in onPass);
    const isRejecter = isUsers && typeof onFail === 'function' && (onPass as unknown) !== onFail;
    if (isRejecter || (isUsers && !(OWN in this))) owner.unawaited.delete(wait);
    if (wait.cannotFail && !owner.unawaited.has(wait)) return super.then(onPass, onFail);
    // `close` calls it, and then the rejection of the stopped wait does.
    const rejecter = isRejecter ? once(onFail) : undefined;
    const derived = super.then(onPass, rejecter ?? onFail) as WatchedPromise<A | B>;
    if (this.#onFail) wait.rejecters.delete(this.#onFail);
    if (rejecter) wait.rejecters.add((derived.#onFail = rejecter));
    return WatchedPromise.watch(derived, this.#watch);
  }
}

export function watchPromise<T>(promise: Promise<T>, watch: Watch): Promise<T> {
  const { owner, wait } = watch;
  owner.unawaited.add(wait);
  const watched = new WatchedPromise<T>((resolve, reject) => {
    if (!wait.cannotFail) owner.rejections.set(wait, reject);
    promise.then(resolve, reject);
  });
  return WatchedPromise.watch(watched, watch);
}

/** As `wait.then`, for our own use. It does not count as an `await`, so the test still has to await the result. */
export function follow<T, A, B = never>(
  wait: Promise<T>,
  onPass: (value: T) => A | PromiseLike<A>,
  onFail?: (error: unknown) => B | PromiseLike<B>,
): Promise<A | B> {
  return wait.then(Object.assign(onPass, { [OWN]: true }), onFail);
}

/** For the result of a matcher. The runner calls its `then`, whether or not the test awaits what comes of that. */
export function forRunner<T>(result: Promise<T>): Promise<T> {
  return Object.assign(result, { [OWN]: true });
}
