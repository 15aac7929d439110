import { isAnswer } from '../evidence/errors.js';
import { isNegative } from '../options/kinds.js';
import type { Settings } from '../options/settings.js';
import type { Hopeless } from '../patterns/fail-on.js';
import { time } from '../platform/clock.js';
import type { TimedScope } from '../scope/timed-scope.js';
import type { Pace } from '../time/schedule.js';
import type { Timeline } from '../time/timeline.js';
import { Attempt, type Outcome } from './attempt.js';
import type { Call, Condition } from './condition.js';
import { Context, EndSignal } from './context.js';
import { History } from './history.js';

/** A wait and how far it has come: what the loop works on, and what a report is written from. */
export class Progress<T> {
  attempts = 0;
  /** When its budget opened: after the wait's set-up, and after any `delay`. */
  start = time.clock.now();
  /** The latest attempt, which may be running or abandoned. */
  attempt: Attempt<T> | undefined;
  /** The latest attempt that finished. */
  finished: Attempt<T> | undefined;
  /** The latest outcome that was not a pass. */
  miss: Outcome<T> | undefined;
  hopeless: Hopeless | undefined;
  readonly end = new EndSignal();
  /** For a wait that watches, how long its slowest attempt took. */
  slowest = 0;
  #roundCosts: number[] = [];
  readonly #setUpTime: number;
  #hasAnswer = false;
  #history: History<T> | undefined;

  constructor(
    readonly call: Call,
    readonly settings: Settings,
    readonly condition: Condition<T>,
    readonly timeline: Timeline,
    readonly scope: TimedScope | undefined,
    readonly calledAt: number,
  ) {
    this.#setUpTime = this.start - calledAt;
  }

  /** The real time that it has taken, less its `delay`. */
  get elapsed(): number {
    return time.clock.now() - this.start + this.#setUpTime;
  }

  get history(): History<T> {
    return (this.#history ??= new History(this.condition));
  }

  /** The latest error of a negative wait that has had no answer, and so has no evidence to pass on. */
  get unanswered(): { error: unknown } | undefined {
    if (!isNegative(this.settings.kind)) return undefined;
    return this.#hasAnswer ? this.condition.unanswered?.() : this.miss?.thrown;
  }

  noteDelayOver(): void {
    this.start = time.clock.now();
  }

  startAttempt(): Attempt<T> {
    const attempt = (this.attempt = new Attempt(this.condition, this.timeline));
    attempt.run(new Context(++this.attempts, this.end));
    return attempt;
  }

  noteFinished(attempt: Attempt<T>, outcome: Outcome<T>): void {
    this.finished = attempt;
    if (!outcome.hasPassed) this.miss = outcome;
    if (this.settings.kind === 'eventually') return;
    const { thrown, returned } = outcome;
    this.#hasAnswer ||= !thrown || isAnswer(thrown.error, this.settings.hasOwnRetryOn || returned !== undefined);
    this.slowest = Math.max(this.slowest, time.clock.now() - attempt.start);
  }

  checkIfHopeless({ returned, hasPassed }: Outcome<T>): boolean {
    this.hopeless = returned && this.condition.isHopeless?.(returned.value, hasPassed);
    return this.hopeless !== undefined;
  }

  paceAfter({ start, cost, isSynchronous }: Attempt<T>): Pace {
    // The least of the latest three, so that a garbage collection does not lengthen the pause.
    this.#roundCosts = [...this.#roundCosts.slice(-2), time.clock.now() - start];
    const roundCost = isSynchronous ? Math.min(...this.#roundCosts) : undefined;
    const isRealTimeReplaced = this.timeline.extraClock?.replacesRealTime === true;
    return { attempts: this.attempts, elapsed: this.elapsed, cost, roundCost, isRealTimeReplaced };
  }

  remember(outcome: Outcome<T>): void {
    this.history.add(outcome, this.elapsed, this.timeline.extraClock?.elapsed ?? 0);
  }
}
