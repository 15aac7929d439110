import { turnWithTimers } from '../platform/sleeper.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import { type Page, runner } from '../scope/runner.js';
import type { Companion, Host, Join } from '../time/companion.js';
import { isActFlagSet, settleReact, suspendActWarnings } from './react.js';

/** One wait's side of the page. */
class WaitOnPage implements Companion {
  readonly release: () => void;
  #watch: ReturnType<Page['watch']> | undefined;
  #attempt: AttemptScope | undefined;
  #endAttempt: (() => void) | undefined;

  constructor(
    private readonly page: Page,
    private readonly wait: Host,
  ) {
    this.release = page.suspend();
  }

  onAttemptStart(attempt: AttemptScope): void {
    this.#attempt = attempt;
    this.page.render(() => undefined);
    this.#endAttempt = this.page.beginAttempt();
  }

  onAttemptEnd(): void {
    // A probe that changes the page would otherwise wake itself without end.
    this.#watch?.forgetChanges();
    this.#endAttempt?.();
    this.#endAttempt = undefined;
  }

  onSleep(): void {
    const { interval, maxAttempts } = this.wait.settings;
    // Attempts that the page asks for would use up `maxAttempts`.
    if (interval === Infinity || maxAttempts < Infinity) return;
    this.#watch ??= this.page.watch(() => {
      if (!this.#attempt?.mayBeCurrent) this.wait.requestAttempt();
    });
  }

  explain(error: unknown): void {
    this.page.explain(error);
  }

  leave(): void {
    this.onAttemptEnd();
    this.#watch?.stop();
  }

  /** Where the application's timers are faked, the fake clock hands the page back. */
  handBack(): Promise<unknown> | undefined {
    if (this.wait.extraClock?.hasTimeouts) return undefined;
    // An `act` that the test began during the wait puts back the flag that it found, so it has to end before we do.
    const settle = (): Promise<void> => (isActFlagSet() ? turnWithTimers() : this.page.settle());
    return this.page.pendingActs()?.then(settle) ?? settle();
  }
}

/** A page joins every wait. React without the Testing Library entry joins a wait that sleeps, to silence its warnings. */
export const joinPage: Join = (wait) => {
  const page = runner.findPage?.();
  if (page) return new WaitOnPage(page, wait);
  const release = wait.hasSlept ? suspendActWarnings() : undefined;
  return release && { handBack: settleReact, release };
};
