import { runner } from '../support/runner.js';
import { shared } from '../support/shared.js';
import { turnWithTimers } from './sleeper.js';

/** The waits that are letting a user interface update unattended. */
const unattended = shared('unattended', () => new Set<Rendering>());

/** Resolves when the user interface, if there is one, has rendered what it has been told so far. */
export function finishRendering(): Promise<void> | undefined {
  // React schedules its work on whichever of immediates, messages and timers the platform has.
  return unattended.size > 0 ? turnWithTimers() : undefined;
}

/** Runs fake timers, and lets the user interface render what they did. */
export function runTimers(run: () => unknown): Promise<void> | undefined {
  run();
  return finishRendering();
}

/** One wait's dealings with a user interface. */
export class Rendering {
  #resume: (() => void) | undefined;

  /** Lets the interface update with no complaint that the test did not announce it. */
  allow(): void {
    this.#resume ??= runner.suspendUi?.();
    if (this.#resume) unattended.add(this);
  }

  /** Lets the interface finish, and then gives it back to the test. */
  finish(): Promise<void> | undefined {
    return this.#resume && finishRendering()?.finally(() => this.abandon());
  }

  abandon(): void {
    unattended.delete(this);
    this.#resume?.();
    this.#resume = undefined;
  }
}
