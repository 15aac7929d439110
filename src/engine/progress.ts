import type { Settings } from '../options/settings.js';
import { time } from '../platform/clock.js';
import type { TestScope } from '../scope/test-scope.js';
import type { Timeline } from '../time/timeline.js';
import type { Attempt, Outcome } from './attempt.js';
import type { Call } from './call.js';
import type { Condition } from './condition.js';
import { EndSignal } from './context.js';
import { History } from './history.js';

/** A wait and how far it has come: what the loop works on, and what a report is written from. */
export class Progress<T> {
  attempts = 0;
  readonly calledAt = time.clock.now();
  /** When its `delay` was over. */
  start = this.calledAt;
  /** The latest attempt, which may be running or abandoned. */
  attempt: Attempt<T> | undefined;
  /** The share of the budget that was spent when it began. */
  spentBeforeAttempt = 0;
  /** The latest attempt that finished. */
  finished: Attempt<T> | undefined;
  /** The latest outcome that was not a pass. */
  miss: Outcome<T> | undefined;
  readonly history: History<T>;
  readonly end = new EndSignal();

  constructor(
    readonly call: Call,
    readonly settings: Settings,
    readonly condition: Condition<T>,
    readonly timeline: Timeline,
    readonly test: TestScope | undefined,
  ) {
    this.history = new History(condition);
  }

  get elapsed(): number {
    return time.clock.now() - this.start;
  }

  /** A wait that is woken does not poll, unless it was itself given an interval. */
  get interval(): Settings['interval'] {
    const { hasOwnInterval, wakeOn = this.condition.wakeOn, interval } = this.settings;
    return hasOwnInterval || !wakeOn ? interval : Infinity;
  }

  remember(outcome: Outcome<T>): void {
    this.history.add(outcome, this.elapsed, this.timeline.fake.elapsed);
  }
}
