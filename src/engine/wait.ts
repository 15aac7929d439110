import { currentMoment, type Moment, timeBetween } from '../fake-time/moment.js';
import { KINDS } from '../options/kinds.js';
import type { Settings } from '../options/settings.js';
import type { Hopeless, Referee } from '../patterns/judgement.js';
import { currentInstant, type Instant, testClockSpeed, time } from '../platform/clock.js';
import type { TimedScope } from '../scope/timed-scope.js';
import { Attempt, type Outcome } from './attempt.js';
import type { Call, Condition } from './condition.js';
import { Context, EndSignal } from './context.js';
import { History } from './history.js';
import type { Pace } from './schedule.js';
import type { Timeline } from './timeline.js';

/** A wait and how far it has come: what the loop works on, and what a report is written from. */
export class Progress<T> {
  readonly settings: Settings;
  attempts = 0;
  /** When its budget opened: after the wait's set-up, and after any `delay`. */
  start = currentInstant();
  /** The latest attempt, which may be running or abandoned. */
  attempt: Attempt<T> | undefined;
  /** The latest attempt that finished. */
  finished: Attempt<T> | undefined;
  /** The latest outcome that was not a pass. */
  miss: Outcome<T> | undefined;
  hopeless: Hopeless | undefined;
  /** How long after its call the wait would have passed, if that was sooner than `notBefore`. */
  earlyAfter: number | undefined;
  readonly end = new EndSignal();
  /** For a wait that watches, how long its slowest attempt took. */
  slowest = 0;
  #roundCosts: number[] = [];
  readonly #setUpTime: number;
  readonly #called: Moment;
  #attemptStart: Moment | undefined;
  #history: History<T> | undefined;

  constructor(
    readonly call: Call,
    readonly condition: Condition<T>,
    readonly referee: Referee,
    readonly timeline: Timeline,
    readonly scope: TimedScope | undefined,
    readonly calledAt: Instant,
  ) {
    this.settings = timeline.settings;
    this.#setUpTime = this.start.real - calledAt.real;
    this.#called = this.settings.notBefore > 0 ? currentMoment(calledAt) : calledAt;
  }

  /** The real time that it has taken, less its `delay`. A wait that watches counts by the test's clock. */
  get elapsed(): number {
    return this.#elapsedBy(KINDS[this.settings.kind].watches ? 'test' : 'real');
  }

  get history(): History<T> {
    return (this.#history ??= new History(this.condition));
  }

  startAttempt(): Attempt<T> {
    if (this.settings.notBefore > 0) this.#attemptStart = currentMoment();
    const attempt = (this.attempt = new Attempt(this.condition, this.timeline));
    attempt.run(new Context(++this.attempts, this.end));
    return attempt;
  }

  noteFinished(attempt: Attempt<T>, outcome: Outcome<T>): void {
    this.finished = attempt;
    if (outcome.judgement.is !== 'match') this.miss = outcome;
    if (KINDS[this.settings.kind].watches) this.slowest = Math.max(this.slowest, time.clock.now() - attempt.start);
  }

  checkIfEarly(): boolean {
    const { notBefore } = this.settings;
    const after = notBefore > 0 ? this.#sinceCall(this.condition.matchedAt?.() ?? this.#attemptStart) : 0;
    this.earlyAfter = after < notBefore ? after : undefined;
    return this.earlyAfter !== undefined;
  }

  checkIfHopeless({ returned, judgement }: Outcome<T>): boolean {
    this.hopeless = returned && this.condition.isHopeless?.(returned.value, judgement.is === 'match');
    return this.hopeless !== undefined;
  }

  paceAfter({ start, cost, isSynchronous }: Attempt<T>): Pace {
    // The least of the latest three, so that a garbage collection does not lengthen the pause.
    this.#roundCosts = [...this.#roundCosts.slice(-2), time.clock.now() - start];
    const speed = testClockSpeed();
    const roundCost = isSynchronous ? Math.min(...this.#roundCosts) * speed : undefined;
    const isRealTimeReplaced = this.timeline.extraClock?.replacesRealTime === true;
    const { kind, notBefore } = this.settings;
    return {
      attempts: this.attempts,
      elapsed: this.#elapsedBy('test'),
      cost: cost * speed,
      roundCost,
      isRealTimeReplaced,
      watchesFor: KINDS[kind].watches ? Infinity : notBefore && notBefore - this.#sinceCall(),
    };
  }

  remember(outcome: Outcome<T>): void {
    this.history.add(outcome, this.elapsed, this.timeline.extraClock?.elapsed ?? 0);
  }

  #elapsedBy(clock: keyof Instant): number {
    return currentInstant()[clock] - this.start[clock] + this.#setUpTime;
  }

  #sinceCall(moment = currentMoment()): number {
    // A message may have come before the call.
    return moment.test < this.calledAt.test ? 0 : timeBetween(this.#called, moment, this.settings.fakeTimers);
  }
}
