import type { AttemptContext } from '../options/types.js';
import { judgeError } from '../patterns/errors.js';
import { type Judgement, MISS } from '../patterns/judgement.js';
import { refuseUnfinished } from '../patterns/results.js';
import { time } from '../platform/clock.js';
import { isThenable } from '../platform/kinds.js';
import { misuse } from '../report/usage.js';
import { AttemptScope, currentAttempt, holdAsyncContext } from '../scope/attempt-scope.js';
import type { Condition } from './condition.js';
import type { Timeline } from './timeline.js';

/** What an attempt came to. It can have both a value and an error, if judging the value threw. */
export interface Outcome<T> {
  judgement: Judgement;
  returned: { value: T } | undefined;
}

/** One call of the probe, and the judgement of its value. */
export class Attempt<T> {
  outcome: Outcome<T> | undefined;
  readonly scope: AttemptScope;
  readonly start = time.clock.now();
  /** How long its synchronous part took. */
  cost = 0;
  #returned: Outcome<T>['returned'];
  #releaseContext: (() => void) | undefined;

  constructor(
    private readonly condition: Condition<T>,
    private readonly timeline: Timeline,
    readonly isLast: boolean,
  ) {
    this.scope = new AttemptScope(timeline, currentAttempt());
  }

  /** Calls the probe, and judges its value as soon as there is one. */
  run(context: AttemptContext): void {
    this.timeline.beginAttempt(this.scope);
    const { probe } = this.condition;
    this.scope.run(() => this.#step(() => probe(context), this.#judge));
    this.cost = time.clock.now() - this.start;
  }

  /** Whether it ended with no promise to wait for. */
  get isSynchronous(): boolean {
    return this.outcome !== undefined && !this.#releaseContext;
  }

  /** Ends the waits inside an attempt that is still running, so that it can unwind. */
  abandon(): void {
    if (this.outcome) return;
    for (const wait of this.scope.waits) wait.stop(outerWaitEnded());
    this.scope.close(true);
  }

  /** Like `await`, but stays synchronous when `action` is. */
  #step<R>(action: () => R | PromiseLike<R>, next: (result: R) => void): void {
    try {
      const result = action();
      if (!isThenable(result)) return next(result);
      this.#releaseContext ??= holdAsyncContext();
      Promise.resolve(result).then(next, this.#fail);
    } catch (error) {
      this.#fail(error);
    }
  }

  readonly #judge = (value: T): void => {
    if (this.scope.isClosed) return this.#finish(MISS);
    this.#returned = { value };
    this.#step(
      () => {
        refuseUnfinished(value, this.scope.evidence);
        return this.condition.judge(value, this.scope.evidence, this.isLast);
      },
      (judgement) => this.#finish(judgement),
    );
  };

  readonly #fail = (error: unknown): void => this.#finish(this.scope.isClosed ? MISS : this.#judgeError(error));

  /** Done inside the attempt, where a runner can still tell which assertion an error came from. */
  #judgeError(error: unknown): Judgement {
    const { retryOn, hasOwnRetryOn } = this.timeline.settings;
    const hasValue = this.#returned !== undefined;
    return judgeError(
      error,
      hasValue || this.condition.isBlock ? 'check' : 'probe',
      retryOn,
      hasOwnRetryOn || hasValue,
    );
  }

  #finish(judgement: Judgement): void {
    this.scope.noteSettled();
    this.#releaseContext?.();
    if (this.scope.isClosed) return;
    const returned = this.#returned;
    // An inner wait that was not awaited has checked nothing. That is an error, unless the attempt clearly missed anyway.
    const hasClearlyMissed = judgement.is !== 'match' && (judgement.thrown ?? returned?.value) !== undefined;
    const innerWaitErrors = this.scope.close(hasClearlyMissed);
    this.outcome = {
      returned,
      judgement: innerWaitErrors.length > 0 ? this.#judgeError(innerWaitErrors[0]) : judgement,
    };
    this.timeline.endAttempt(this.isSynchronous);
  }
}

export function outerWaitEnded(): Error {
  return misuse('The wait that this one is part of has ended.', Error);
}
