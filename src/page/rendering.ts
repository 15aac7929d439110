import { findSinonClock } from '../fake-time/fake-clock.js';
import { shared } from '../platform/shared.js';
import { type Page, runner } from '../scope/runner.js';
import { turn, turnWithTimers } from '../time/sleeper.js';
import { suspendActWarnings } from './react.js';

const state = shared('rendering', () => ({
  /** The waits that are letting a user interface update unattended. */
  unattended: new Set<Rendering>(),
  /** A chance to render that has yet to start, and so serves all who ask. */
  next: undefined as Promise<void> | undefined,
}));

/** Resolves when the user interface, if there is one, has rendered what it has been told so far. */
export function finishRendering(): Promise<void> | undefined {
  // React schedules its work on whichever of immediates, messages and timers the platform has.
  const page = runner.findPage?.();
  if (!page) return state.unattended.size > 0 ? turnWithTimers() : undefined;
  return (state.next ??= page.act(async () => {
    await Promise.resolve();
    state.next = undefined;
    await turnWithTimers();
  }));
}

/** Runs fake timers, and lets the user interface render what they did. */
export function runTimers(run: () => unknown): Promise<void> | undefined {
  const page = runner.findPage?.();
  if (!page) {
    run();
    return finishRendering();
  }
  return page.act(async () => {
    await run();
    // React's `act` queues microtasks of its own. Faked and left for another `act`, they would never end.
    findSinonClock()?.runMicrotasks();
    // An `act` that ended in the middle of a chain of promises would split updates that belong together.
    await turn();
  });
}

/** One wait's dealings with a user interface. */
export class Rendering {
  readonly #page = runner.findPage?.();
  #resume = this.#page?.suspend();
  #watch: ReturnType<Page['watch']> | undefined;
  #endAttempt: (() => void) | undefined;

  constructor(private readonly mayRunTimers: boolean) {}

  watch(onChange: () => void): void {
    this.#watch = this.#page?.watch(onChange);
  }

  beginAttempt(): void {
    this.#endAttempt = this.#page?.beginAttempt();
  }

  endAttempt(): void {
    // A probe that changes the page would otherwise wake itself without end.
    this.#watch?.forgetChanges();
    this.#endAttempt?.();
    this.#endAttempt = undefined;
  }

  /** Lets the interface update with no complaint that the test did not announce it. */
  allow(): void {
    this.#resume ??= suspendActWarnings();
    if (this.#resume) state.unattended.add(this);
  }

  /** Lets the interface finish, and then gives it back to the test. */
  finish(): Promise<unknown> | undefined {
    this.#stopWatching();
    if (!this.#resume) return undefined;
    return Promise.all([finishRendering(), this.#runDueTimers()]).finally(() => this.abandon());
  }

  abandon(): void {
    this.#stopWatching();
    state.unattended.delete(this);
    this.#resume?.();
    this.#resume = undefined;
  }

  #stopWatching(): void {
    this.endAttempt();
    this.#watch?.stop();
  }

  /** Stores pass their updates on in timers with no delay, so the fake ones run as the real ones have. */
  #runDueTimers(): Promise<void> | undefined {
    const sinon = this.#page && this.mayRunTimers ? findSinonClock() : undefined;
    return sinon && runTimers(() => sinon === findSinonClock() && sinon.tick(0));
  }
}
