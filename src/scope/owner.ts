/** The function by which `await`, `Promise.race` or the like would pass a wait's failure on. */
export type Rejecter = (error: unknown) => unknown;

/** A running wait, as its owner sees it. */
export interface OwnedWait {
  /** Stops the wait and leaves its promise unsettled: nobody is left to handle a rejection. */
  drop(): void;
  /** Stops the wait and rejects it. */
  stop(reason: unknown): void;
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
  readonly waits = new Set<OwnedWait>();
  /** Rejected promises of its waits that nothing has handled yet. */
  readonly unhandled = new Map<object, unknown>();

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
    for (const wait of this.waits) {
      wait.drop();
      if (hasFailed) continue;
      const error = wait.notAwaited(this);
      if (wait.rejecters.size === 0) errors.push(error);
      for (const reject of wait.rejecters) void Promise.resolve(error).then(reject);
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
