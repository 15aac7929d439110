import { testClockSpeed, time } from './clock.js';

function after(ms: number): Promise<void> {
  return new Promise((resolve) => time.clock.after(ms, resolve));
}

/** Lets every real timer run that is due or was set with no delay. */
export function afterTimers(): Promise<void> {
  return after(1 / testClockSpeed());
}

/** A turn, then the timers that are due, and then a turn for what those timers started. */
export async function turnWithTimers(): Promise<void> {
  for (const ms of [0, 1, 0]) await after(ms / testClockSpeed());
}

/** Sleeps on the real clock, and can be woken early. */
export class Sleeper {
  #interrupt: (() => void) | undefined;

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const cancel = ms === Infinity ? undefined : time.clock.after(ms, resolve);
      this.#interrupt = () => {
        cancel?.();
        resolve();
      };
    });
  }

  wake(): void {
    this.#interrupt?.();
    this.#interrupt = undefined;
  }
}
