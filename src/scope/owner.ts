export type Taker = (error: unknown) => unknown;

/** A running wait, as its owner sees it. */
export interface OwnedWait {
  /** Stops the wait and leaves its promise unsettled: nobody is left to handle a rejection. */
  drop(): void;
  /** Stops the wait and rejects it. */
  stop(reason: unknown): void;
  /** The rejection handlers of the promises and the functions that took over its promise, and are waiting for it. */
  readonly takers: Set<Taker>;
  /** The error to blame a missing `await` with. */
  notAwaited(): Error;
  /** What the wait has seen so far. */
  describe(): string;
}

/** A test or an attempt: what waits belong to, and may not outlive. */
export class Owner {
  isClosed = false;
  /** Closed after a failure of its own, which explains whatever it left behind. */
  hasFailed = false;
  readonly waits = new Set<OwnedWait>();
  /** Rejected promises of its waits that nothing has handled yet. */
  readonly unhandled = new Map<object, unknown>();

  /**
   * Stops its waits, and returns the errors that would otherwise go unseen.
   *
   * A wait that nothing took over was not awaited. Any other may have lost a race, or be in a helper that was not
   * awaited. Its takers get the error: a race that is over swallows it, and from a forgotten helper it comes out
   * as an unhandled rejection.
   */
  close(hasFailed: boolean): unknown[] {
    this.isClosed = true;
    this.hasFailed = hasFailed;
    const errors = [...this.unhandled.values()];
    for (const wait of this.waits) {
      wait.drop();
      if (hasFailed) continue;
      const error = wait.notAwaited();
      if (wait.takers.size === 0) errors.push(error);
      for (const reject of wait.takers) void Promise.resolve(error).then(reject);
    }
    return hasFailed ? [] : errors;
  }
}

/** Reports an error that has no caller and no test to go to, as an unhandled rejection. */
export function raise(error: unknown): void {
  void Promise.resolve().then(() => {
    throw error;
  });
}
