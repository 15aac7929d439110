import { type OwnedWait, type Owner, raise, type Rejecter } from './owner.js';

const OWN = Symbol.for('expect-eventually.own-handler');

interface Watch {
  owner: Owner;
  wait: OwnedWait;
}

/**
 * The promise of a wait that has an owner, and every promise derived from it. A rejection that is
 * never handled goes to the owner, so a wait may fail before its `await` but never unnoticed.
 */
class WatchedPromise<T> extends Promise<T> {
  #watch: Watch | undefined;
  #isHandled = false;
  /** The rejection handler that this promise was derived with. */
  #onFail: Rejecter | undefined;

  static watch<T>(promise: WatchedPromise<T>, watch: Watch): Promise<T> {
    const { owner } = watch;
    promise.#watch = watch;
    void Promise.prototype.then.call(promise, undefined, (error: unknown) => {
      if (promise.#isHandled || owner.hasFailed) return;
      if (owner.isClosed) raise(error);
      else owner.unhandled.set(promise, error);
    });
    return promise;
  }

  override then<A = T, B = never>(
    onPass?: ((value: T) => A | PromiseLike<A>) | null,
    onFail?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    const derived = super.then(onPass, onFail) as WatchedPromise<A | B>;
    if (!(#watch in this) || !this.#watch) return derived;
    this.#isHandled = true;
    this.#watch.owner.unhandled.delete(this);
    // `await`, `Promise.race` and the like pass the two functions that settle a promise of their own, and drop the result.
    const { rejecters } = this.#watch.wait;
    if (this.#onFail) rejecters.delete(this.#onFail);
    if (onPass && typeof onFail === 'function' && (onPass as unknown) !== onFail && !(OWN in onFail)) {
      rejecters.add((derived.#onFail = onFail));
    }
    return WatchedPromise.watch(derived, this.#watch);
  }
}

export function watchPromise<T>(promise: Promise<T>, watch: Watch): Promise<T> {
  return WatchedPromise.watch(new WatchedPromise<T>((resolve, reject) => void promise.then(resolve, reject)), watch);
}

/** As `wait.then`, for our own use: the result is still the wait's promise, which nobody has taken over. */
export function follow<T, A, B>(
  wait: Promise<T>,
  onPass: (value: T) => A | PromiseLike<A>,
  onFail: (error: unknown) => B | PromiseLike<B>,
): Promise<A | B> {
  return wait.then(onPass, Object.assign(onFail, { [OWN]: true }));
}
