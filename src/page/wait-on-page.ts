import { once } from '../platform/shared.js';
import { turnWithTimers } from '../platform/sleeper.js';
import type { AttemptScope } from '../scope/attempt-scope.js';
import { type Page, runner } from '../scope/runner.js';
import { isActFlagSet, settleReact, suspendActWarnings } from './react.js';

/** One wait's side of the page. Without Testing Library's line, it only keeps React from warning. */
export class WaitOnPage {
  #watch: ReturnType<Page['watch']> | undefined;
  #attempt: AttemptScope | undefined;
  #endAttempt: (() => void) | undefined;

  private constructor(
    private readonly page: Page | undefined,
    readonly release: () => void,
  ) {}

  /** A page joins every wait, and React alone only a wait that sleeps. */
  static join(hasSlept: boolean): WaitOnPage | undefined {
    const page = runner.findPage?.();
    const release = page?.suspend() ?? (hasSlept ? suspendActWarnings() : undefined);
    return release && new WaitOnPage(page, once(release));
  }

  beginAttempt(attempt: AttemptScope): void {
    this.#attempt = attempt;
    this.page?.render(() => undefined);
    this.#endAttempt = this.page?.beginAttempt();
  }

  endAttempt(): void {
    // A probe that changes the page would otherwise wake itself without end.
    this.#watch?.forgetChanges();
    this.#endAttempt?.();
    this.#endAttempt = undefined;
  }

  watch(onChange: () => void): void {
    this.#watch ??= this.page?.watch(() => {
      if (!this.#attempt?.mayBeCurrent) onChange();
    });
  }

  leave(): void {
    this.endAttempt();
    this.#watch?.stop();
  }

  handBack(): Promise<unknown> {
    const { page } = this;
    if (!page) return settleReact();
    // An `act` that the test began during the wait puts back the flag that it found, so it has to end before we do.
    const settle = (): Promise<void> => (isActFlagSet() ? turnWithTimers() : page.settle());
    return page.pendingActs()?.then(settle) ?? settle();
  }
}
