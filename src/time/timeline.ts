import type { FakeTimersMode } from '../options/types.js';
import type { TestScope } from '../scope/test-scope.js';
import { time } from '../support/clock.js';
import { runner } from '../support/runner.js';
import { FakeTime } from './fake-time.js';
import type { Pause } from './schedule.js';
import { Sleeper } from './sleeper.js';
import { Span, type SpanKind } from './span.js';

/** How often to look for fake timers that real I/O has set. */
const FAKE_BEAT = 5;
/** How often a wait in a test notices that timers were faked or the test's clock has started. */
const TEST_BEAT = 100;
/** How long before the test's timeout fake time is spent although no timer is due. */
const LAST_CALL = 250;

/** All of one wait's dealings with time: real, fake, and the test's. */
export class Timeline {
  readonly sleeper = new Sleeper();
  readonly fake: FakeTime;
  /** The open spans, the wait's own budget first. */
  #spans: Span[] = [];
  #isFakeIdle = false;
  #hasYielded = false;
  #needsTurn = false;
  #timerRan = false;
  #wakes = { pending: false, inARow: 0 };
  #resumeUi: (() => void) | undefined;

  constructor(
    mode: FakeTimersMode,
    private readonly test: TestScope | undefined,
    outer: Timeline | undefined,
  ) {
    this.fake = new FakeTime(
      mode,
      {
        left: () => Math.min(...this.#spans.map((span) => span.fakeLeft())),
        length: () => this.#spans[0]?.length ?? Infinity,
        isInWindow: () => this.#spans.some((span) => span.kind === 'window'),
        onTimer: () => {
          this.#needsTurn = this.#timerRan = true;
          this.#isFakeIdle = false;
          this.sleeper.wake();
        },
      },
      outer?.fake,
    );
  }

  open(kind: SpanKind, length: number, start = time.clock.now()): Span {
    const span = new Span(kind, length, this.fake, start);
    this.#spans.push(span);
    return span;
  }

  close(span: Span | undefined): void {
    if (span) this.#spans = this.#spans.filter((other) => other !== span);
  }

  isOver(span: Span): boolean {
    return span.isOver(this.#isFakeIdle);
  }

  /** Milliseconds until the wait must end for its report to beat the test's own timeout. */
  untilCut(): number {
    return (this.test?.cutOff() ?? Infinity) - time.clock.now();
  }

  /** Ends the current pause, or the next one if an attempt is running. */
  readonly wake = (): void => {
    this.#wakes.pending = true;
    this.sleeper.wake();
  };

  beginAttempt(): void {
    this.#wakes.pending = this.#timerRan = false;
    this.fake.pause();
  }

  /** Waits until it is time for the next attempt. */
  async pause({ ms, followsTimers }: Pause): Promise<void> {
    const until = time.clock.now() + ms;
    const fakeUntil = this.fake.moved + (followsTimers ? 0 : ms);
    // What a timer did during the last attempt is looked at before the next one runs.
    const mayMove = !(followsTimers && this.#timerRan);
    const sawTimer = (): boolean =>
      this.#timerRan && ms < Infinity && (this.fake.moved >= fakeUntil || this.#isFakeIdle);
    let isDue = this.#wakes.pending;
    while (!isDue) {
      const wasWhole = await this.beat(mayMove ? until - time.clock.now() : 0, mayMove);
      isDue = wasWhole || this.#wakes.pending || sawTimer() || this.#isAtLimit() || time.clock.now() >= until;
    }
    // Wakes need no timer, so waits that keep waking each other could shut I/O out.
    this.#wakes.inARow = this.#wakes.pending ? this.#wakes.inARow + 1 : 0;
    if (this.#wakes.inARow % 64 === 63) await this.sleeper.turn();
  }

  /**
   * Moves the fake clock a step if it may, and sleeps for at most `ms`.
   * Resolves with whether all of `ms` passed.
   */
  async beat(ms: number, mayMove: boolean): Promise<boolean> {
    this.#resumeUi ??= runner.suspendUi?.();
    // Promises that were started before the wait get a turn before the first timer runs.
    const isHeld = !mayMove || !this.#hasYielded;
    const wasAtLimit = this.#isAtLimit();
    const step = isHeld ? 'blocked' : this.fake.step(this.#isRealTimeUp());
    if (!isHeld) this.#isFakeIdle = step === 'idle';

    let wasWhole = false;
    if (!this.#needsTurn) {
      const isBusy = this.fake.isOn && (step === 'blocked' ? mayMove : !wasAtLimit && this.#isAtLimit());
      const nap = isBusy ? 0 : Math.min(ms, this.#untilNextLimit());
      const slept = await this.sleeper.sleep(nap);
      this.#hasYielded ||= slept;
      wasWhole = slept && nap >= ms;
    }
    if (this.#needsTurn) {
      this.#needsTurn = false;
      await this.sleeper.turn(this.#resumeUi !== undefined);
    }
    return wasWhole;
  }

  /** Lets a user interface finish what it was rendering. */
  finishRendering(isDropped = false): Promise<void> | undefined {
    const resumeUi = this.#resumeUi;
    this.#resumeUi = undefined;
    if (isDropped) return void resumeUi?.();
    return resumeUi && this.sleeper.turn(true).then(resumeUi, resumeUi);
  }

  #isAtLimit(): boolean {
    return this.untilCut() <= 0 || this.#spans.some((span) => this.isOver(span));
  }

  #isRealTimeUp(): boolean {
    if (!this.fake.isOn) return false;
    return this.untilCut() <= LAST_CALL || this.#spans.some((span) => span.realLeft() <= 0);
  }

  #untilNextLimit(): number {
    let next = this.fake.isOn ? FAKE_BEAT : this.test ? TEST_BEAT : Infinity;
    // A limit that has passed counts as a millisecond, so that what is left to do cannot spin.
    for (const span of this.#spans) next = Math.min(next, Math.max(1, span.realLeft()));
    return Math.min(next, Math.max(1, this.untilCut()));
  }
}
