import { currentMoment, type Moment, timeBetween } from '../fake-time/moment.js';
import { type Ending, KINDS } from '../options/kinds.js';
import type { Settings } from '../options/settings.js';
import { bestAnswer, type DeadEnd, isMatch, type Judgement, PENDING, type Thrown } from '../patterns/judgement.js';
import { currentInstant, type Instant, testClockSpeed, time } from '../platform/clock.js';
import { EXTRA_TIME } from '../platform/durations.js';
import { Attempt, type Outcome } from './attempt.js';
import type { Call, Condition } from './condition.js';
import { Context, EndSignal } from './context.js';
import { History } from './history.js';
import { nextPause, type Pace } from './schedule.js';
import type { Timeline } from './timeline.js';

/** The one retry loop: attempt, judge, pause. A failure is written from what it keeps. */
export class Wait<T> {
  readonly settings: Settings;
  readonly end = new EndSignal();
  attempts = 0;
  /** The latest attempt, which may be running or abandoned. */
  attempt: Attempt<T> | undefined;
  /** The latest attempt that finished. */
  finished: Attempt<T> | undefined;
  /** The latest outcome that was not a pass. */
  miss: Outcome<T> | undefined;
  deadEnd: DeadEnd | undefined;
  /** With `notBefore`: how long after its call the wait would have passed. */
  passedAfter = Infinity;
  history: History<T> | undefined;
  #answer: Judgement = PENDING;
  /** The call, or the end of its `delay`. */
  #start: Instant;
  #slowestAttempt = 0;
  #roundCosts: number[] = [];
  readonly #called: Moment;

  constructor(
    readonly call: Call,
    readonly condition: Condition<T>,
    readonly timeline: Timeline,
    readonly calledAt: Instant,
  ) {
    this.settings = timeline.settings;
    this.#start = calledAt;
    this.#called = this.settings.notBefore > 0 ? currentMoment(calledAt) : calledAt;
  }

  /** The real time that it has taken, less its `delay`. A wait that watches counts by the test's clock. */
  get elapsed(): number {
    const clock = KINDS[this.settings.kind].watches ? 'test' : 'real';
    return currentInstant()[clock] - this.#start[clock];
  }

  /** The latest error of a negative wait that has had no answer, and so has nothing to pass on. */
  get unanswered(): Thrown | undefined {
    return KINDS[this.settings.kind].isNegative && this.#answer.is === 'no answer' ? this.#answer.thrown : undefined;
  }

  /**
   * Calls `conclude` as soon as it knows the ending: for a synchronous attempt, in the same tick.
   * Rejects on an error that is not retried, or when the wait is stopped.
   */
  async run<R>(conclude: (ending: Ending) => R | Promise<R>): Promise<R> {
    const { timeline } = this;
    if (this.settings.delay > 0) {
      await timeline.delay();
      if (timeline.untilRunnerLimit <= 0) return conclude('cut short');
      this.#start = currentInstant();
    }
    for (;;) {
      timeline.throwIfStopped();
      const startedAt = this.settings.notBefore > 0 ? currentMoment() : undefined;
      const attempt = this.#startAttempt();
      if (!attempt.isSynchronous) {
        await timeline.awaitAttempt(
          () => attempt.outcome !== undefined,
          () => this.#extraTime(),
        );
      }
      timeline.throwIfStopped();

      const ending = attempt.outcome ? this.#judge(attempt, attempt.outcome, startedAt) : this.#endingAfterHang();
      if (ending) return conclude(ending);

      await timeline.pause(nextPause(this.settings, this.#paceAfter(attempt)));
      if (!timeline.budget.isOver && timeline.untilRunnerLimit <= 0) return conclude('cut short');
    }
  }

  #startAttempt(): Attempt<T> {
    const isLast = ++this.attempts >= this.settings.maxAttempts || this.timeline.budget.isOver;
    const attempt = (this.attempt = new Attempt(this.condition, this.timeline, isLast));
    attempt.run(new Context(this.attempts, this.end));
    return attempt;
  }

  /** The ending that an attempt leads to, unless the wait goes on. `KINDS` says which judgement decides a wait. */
  #judge(attempt: Attempt<T>, outcome: Outcome<T>, startedAt: Moment | undefined): Ending | undefined {
    const { settings, condition, timeline } = this;
    const { decidedBy, passesIf, isNegative, watches } = KINDS[settings.kind];
    const matches = isMatch(outcome.judgement, isNegative);
    this.#answer = bestAnswer(this.#answer, outcome.judgement);
    this.finished = attempt;
    if (!matches) this.miss = outcome;
    if (watches) this.#slowestAttempt = Math.max(this.#slowestAttempt, time.clock.now() - attempt.start);

    const hasHeld = settings.stableFor === 0 || timeline.stable?.isOver === true;
    const isDecided = decidedBy === 'match' ? matches && hasHeld : !matches && !this.unanswered;
    if (isDecided && startedAt) this.passedAfter = this.#sinceCall(condition.matchedAt?.() ?? startedAt);
    const isEarly = this.passedAfter < settings.notBefore;
    // The history is for a failure, and a wait that passes at once should not pay for it.
    if (!isDecided || isEarly || passesIf === 'undecided') {
      (this.history ??= new History(condition)).add(outcome, this.elapsed, timeline.fakeClock?.elapsed ?? 0);
    }
    if (isDecided) return isEarly ? 'early' : 'decided';

    this.deadEnd = outcome.returned && condition.deadEnd?.(outcome.returned.value, matches);
    if (this.deadEnd || attempt.isLast) return this.#endingUndecided();
    this.#followStability(attempt, matches);
    return undefined;
  }

  #endingUndecided(): Ending {
    if (this.unanswered) return 'unanswered';
    if (this.deadEnd) return 'dead end';
    return this.attempts >= this.settings.maxAttempts ? 'exhausted' : 'over';
  }

  /** A window or a negative wait cannot pass without its last attempt, unless that attempt needs time beyond the window. */
  #endingAfterHang(): Ending {
    const { untilRunnerLimit, fakeClock } = this.timeline;
    if (untilRunnerLimit <= 0) return 'cut short';
    if (KINDS[this.settings.kind].watches && !(this.finished && fakeClock?.holdsUpAttempt)) return 'unseen';
    return this.unanswered ? 'unanswered' : 'over';
  }

  /** Opens the window of `stableFor` at a match, and closes it at a miss. */
  #followStability({ isSynchronous }: Attempt<T>, matches: boolean): void {
    const { timeline } = this;
    const { stableFor } = this.settings;
    if (!matches || stableFor === 0) return void (timeline.stable = undefined);
    // A window as long as the timeout fits only if both start together, however long the first attempt took.
    const isFromStart = this.attempts === 1 && (isSynchronous || stableFor === timeline.budget.length);
    timeline.stable ??= timeline.open('window', stableFor, isFromStart ? timeline.budget.start : undefined);
  }

  /** How long the running attempt may go on once the wait's time is up. */
  #extraTime(): number {
    const { fakeClock } = this.timeline;
    if (this.settings.timeLimit === 0) return EXTRA_TIME.onlyChance;
    // No attempt fits into the time at all, or this one needs a clock that moves no further.
    if (!this.finished || fakeClock?.isAwaited) return EXTRA_TIME.usual;
    if (KINDS[this.settings.kind].watches) return EXTRA_TIME.watching + this.#slowestAttempt;
    // With `timeout: 100`, a slow machine may run the fake timer of 100 ms after 300 real ms. The attempt that follows
    // that timer starts with the time up, but is the only one that can see what the timer did.
    return fakeClock?.elapsed ? EXTRA_TIME.onlyChance : EXTRA_TIME.usual;
  }

  #paceAfter({ start, cost, isSynchronous }: Attempt<T>): Pace {
    // The least of the latest three, so that a garbage collection does not lengthen the pause.
    this.#roundCosts = [...this.#roundCosts.slice(-2), time.clock.now() - start];
    const speed = testClockSpeed();
    const { kind, notBefore } = this.settings;
    return {
      attempts: this.attempts,
      elapsed: currentInstant().test - this.#start.test,
      cost: cost * speed,
      roundCost: isSynchronous ? Math.min(...this.#roundCosts) * speed : undefined,
      isRealTimeReplaced: this.timeline.fakeClock?.replacesRealTime === true,
      watchesFor: KINDS[kind].watches ? Infinity : notBefore && notBefore - this.#sinceCall(currentMoment()),
    };
  }

  #sinceCall(moment: Moment): number {
    // A message may have come before the call.
    return moment.test < this.calledAt.test ? 0 : timeBetween(this.#called, moment, this.settings.fakeTimers);
  }
}
