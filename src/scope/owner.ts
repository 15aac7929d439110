/** A running wait, as its owner sees it. */
export interface OwnedWait {
  /** Stops the wait and leaves its promise unsettled: nobody is left to handle a rejection. */
  drop(): void;
  /** Stops the wait and rejects it. */
  stop(reason: unknown): void;
  /** The error to blame a missing `await` with, unless correct code can have left the wait behind. */
  accuse(): Error | undefined;
  /** What the wait has seen so far. */
  describe(): string;
}

/** A test or an attempt: what waits belong to, and may not outlive. */
export class Owner {
  isClosed = false;
  /** Closed after a failure of its own, which explains whatever it left behind. */
  isExcused = false;
  hasRejectedWait = false;
  readonly waits = new Set<OwnedWait>();
  /** Rejected promises of its waits that nothing has handled yet. */
  readonly unhandled = new Map<object, unknown>();

  /** Stops its waits, and returns the errors that would otherwise go unseen. */
  close(hasFailed: boolean): unknown[] {
    this.isClosed = true;
    this.isExcused = hasFailed;
    const errors = [...this.unhandled.values()];
    for (const wait of this.waits) {
      const accusation = hasFailed ? undefined : wait.accuse();
      if (accusation) errors.push(accusation);
      wait.drop();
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
