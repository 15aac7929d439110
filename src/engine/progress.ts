import type { Attempt, Outcome } from './attempt.js';
import { time } from '../support/clock.js';
import type { Call, Condition } from './condition.js';
import { EndSignal } from './context.js';
import { History } from './history.js';
import type { Settings } from '../options/settings.js';
import type { Timeline } from '../time/timeline.js';

/**
 * Why the loop stopped.
 * - `decided`: an attempt settled it, by passing or, where all must pass, by failing.
 * - `over`, `exhausted`: the time, or `maxAttempts`, ran out.
 * - `hopeless`: no later attempt could pass.
 * - `cut`: the test's own timeout was near.
 * - `unseen`: attempts hung, so the window was not watched.
 */
export type Ending = 'decided' | 'over' | 'exhausted' | 'hopeless' | 'cut' | 'unseen';

/** A wait and how far it has come: what the loop works on, and what a report is written from. */
export class Progress<T> {
  attempts = 0;
  start = time.clock.now();
  /** The latest attempt, which may be running or abandoned. */
  attempt: Attempt<T> | undefined;
  /** The latest attempt that finished. */
  finished: Attempt<T> | undefined;
  /** The latest outcome that was not a pass. */
  miss: Outcome<T> | undefined;
  readonly history = new History();
  readonly end = new EndSignal();

  constructor(
    readonly call: Call,
    readonly settings: Settings,
    readonly condition: Condition<T>,
    readonly timeline: Timeline,
  ) {}

  get elapsed(): number {
    return time.clock.now() - this.start;
  }

  remember({ returned, thrown }: Outcome<T>): void {
    if (this.condition.hasHistory === false) return;
    const { moved } = this.timeline.fake;
    const summary = returned && this.condition.summarise?.(returned.value);
    if (summary) this.history.addMessage(summary, this.elapsed, moved);
    else if (returned) this.history.addValue(returned.value, this.elapsed, moved);
    else this.history.addError(thrown?.error, this.elapsed, moved);
  }
}
