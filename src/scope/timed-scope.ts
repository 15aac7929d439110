import { time } from '../platform/clock.js';
import type { Named } from './ended-wait.js';
import { Owner } from './owner.js';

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
