import { type Owner, raise } from './owner.js';

interface Watch {
  owner: Owner;
  /** Called whenever something reaches for `then`, on the stack of whoever does. */
  onReach(): void;
}

/**
 * The promise of a wait that has an owner, and every promise derived from it. A rejection that is
 * never handled goes to the owner, so a wait may fail before its `await` but never unnoticed.
 */
class WatchedPromise<T> extends Promise<T> {
  #watch: Watch | undefined;
  #isHandled = false;

  static watch<T>(promise: WatchedPromise<T>, watch: Watch): Promise<T> {
    const { owner } = watch;
    promise.#watch = watch;
    void Promise.prototype.then.call(promise, undefined, (error: unknown) => {
      owner.hasRejectedWait = true;
      if (promise.#isHandled || owner.isExcused) return;
      if (owner.isClosed) raise(error);
      else owner.unhandled.set(promise, error);
    });
    return promise;
  }

  static {
    function then<T>(this: WatchedPromise<T>, ...handlers: Parameters<Promise<T>['then']>): Promise<unknown> {
      const derived = Promise.prototype.then.apply(this, handlers) as WatchedPromise<unknown>;
      this.#isHandled = true;
      this.#watch?.owner.unhandled.delete(this);
      return this.#watch ? WatchedPromise.watch(derived, this.#watch) : derived;
    }
    // A getter, because `Promise.race` reads `then` at once but calls it from a later job.
    void Object.defineProperty(this.prototype, 'then', {
      get(this: WatchedPromise<unknown>) {
        if (#watch in this) this.#watch?.onReach();
        return then;
      },
    });
  }
}

export function watchPromise<T>(promise: Promise<T>, watch: Watch): Promise<T> {
  return WatchedPromise.watch(new WatchedPromise<T>((resolve, reject) => void promise.then(resolve, reject)), watch);
}
