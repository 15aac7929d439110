import { time } from '../support/clock.js';

/** Sleeps on the real clock, and can be woken early or stopped for good. */
export class Sleeper {
  #interrupt: (() => void) | undefined;
  #stopped: { reason: unknown } | undefined;

  /** Resolves with whether the whole time passed. Rejects once stopped. */
  async sleep(ms: number): Promise<boolean> {
    this.throwIfStopped();
    const wasWhole = await new Promise<boolean>((resolve) => {
      const cancel = ms === Infinity ? undefined : time.clock.after(ms, () => resolve(true));
      this.#interrupt = () => {
        cancel?.();
        resolve(false);
      };
    });
    this.#interrupt = undefined;
    this.throwIfStopped();
    return wasWhole;
  }

  /** Lets promises and I/O run, and with `timers` also every real timer that is due. Ignores wakes. */
  async turn(timers = false): Promise<void> {
    for (const ms of timers ? [0, 1, 0] : [0]) {
      await new Promise<void>((resolve) => time.clock.after(ms, resolve));
      this.throwIfStopped();
    }
  }

  wake(): void {
    this.#interrupt?.();
  }

  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    this.wake();
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }
}
