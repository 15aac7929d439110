import { turn } from '../platform/clock.js';
import { RECHECK } from '../platform/durations.js';
import { watchThreadPool } from '../platform/in-flight.js';
import { shared } from '../platform/shared.js';
import { Sleeper } from '../platform/sleeper.js';
import { outsideAttempts } from '../scope/attempt-scope.js';
import { raise } from '../scope/owner.js';
import { FakeClock, findSinonClock, type SinonClock } from './fake-clock.js';
import { type Demand, nextStep, type Rest, type Situation, type Step, whoIsInTheWay } from './next-step.js';
import { RealWork } from './real-work.js';
import { finishRendering, runTimers } from './rendering.js';

/** A wait, as the driver sees it. */
export interface Waiter {
  readonly wait: { wake(): void; stop(reason: unknown): void };
  /** The driver sets this. See `whoIsInTheWay`. */
  isInTheWay: boolean;
  readRealWork(): void;
  demand(): Demand;
  /** Something may have happened in real time that the wait should see. */
  noteChange(): void;
  /** A timer is about to run. If the clock jumps for it, `overtaken` is the real work that is open. */
  noteTimer(overtaken: string[]): void;
}

const drivers = shared('drivers', () => new WeakMap<SinonClock, Driver>());

/** Moves one fake clock for all the waits on it. `nextStep` chooses each step, and this takes it. */
export class Driver {
  readonly work = new RealWork();
  /** Why the clock stood still at the last step, if it did. */
  restingFor: Rest | undefined;
  readonly #waits = new Set<Waiter>();
  readonly #sleeper = new Sleeper();
  #isRunning = false;
  #stopWatching: (() => void) | undefined;
  /**
   * Before the clock jumps, the page must render and the waits must see whatever happened in real time. That is settling.
   * - It is `needed` when a wait joins, when real work or a faked microtask is seen, and when no timer can run.
   * - Then it is `done` until a timer runs. Otherwise a probe that starts real work would need it again for ever.
   * - Between timers with nothing real going on, it is `not needed`.
   */
  #settling: 'not needed' | 'needed' | 'done' = 'needed';

  private constructor(readonly clock: FakeClock) {}

  /** It may be from another loaded copy of this class, whose private members are out of reach. */
  static of(sinon: SinonClock): Driver {
    const driver = drivers.get(sinon) ?? new Driver(new FakeClock(sinon));
    drivers.set(sinon, driver);
    return driver;
  }

  /** The test may have done anything since the last wait. An inner wait only continues its outer one. */
  join(wait: Waiter, isInner: boolean): void {
    // Without a setup file, this is the earliest that jobs can be watched for.
    this.#stopWatching ??= watchThreadPool();
    this.clock.pauseNextTimerMode();
    this.#waits.add(wait);
    if (!isInner || this.#waits.size === 1) this.#settling = 'needed';
  }

  /** Whether all that has happened since the page last rendered came of a fake timer. */
  get isSettled(): boolean {
    return this.#settling !== 'needed';
  }

  leave(wait: Waiter): void {
    this.#waits.delete(wait);
    this.#sleeper.wake();
    if (this.#waits.size > 0) return;
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    this.clock.resumeNextTimerMode();
  }

  /** Makes the driver take a step soon, because what a wait demands has changed. */
  wake(): void {
    this.restingFor = undefined;
    this.#sleeper.wake();
    if (!this.#isRunning) outsideAttempts(() => void this.#run());
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    // The turn before each step lets promises and real I/O run.
    for (await turn(); this.#waits.size > 0 && findSinonClock() === this.clock.sinon; await turn()) {
      try {
        await this.#step([...this.#waits]);
      } catch (error) {
        // A timer's callback threw.
        if (this.#waits.size === 0) raise(error);
        for (const { wait } of this.#waits) wait.stop(error);
      }
    }
    this.#isRunning = false;
  }

  #step(waits: Waiter[]): Promise<void> | undefined {
    const { clock } = this;
    clock.pauseNextTimerMode();
    const mayAdvance = this.work.readQuiet(clock.elapsed());
    const { hasMicrotasks } = clock;
    if (this.#settling === 'not needed' && (mayAdvance < Infinity || hasMicrotasks)) this.#settling = 'needed';
    for (const wait of waits) wait.readRealWork();
    const situation: Situation = {
      demands: waits.map((wait) => wait.demand()),
      hasMicrotasks,
      due: clock.untilNextTimer(),
      mayAdvance,
      isUnsettled: this.#settling === 'needed',
    };
    const isInTheWay = whoIsInTheWay(situation);
    const step = nextStep(situation);
    situation.demands.forEach((demand, index) => {
      const waiter = waits[index]!;
      waiter.isInTheWay = isInTheWay(demand);
      if (step.kind === 'attempt' && demand.untilAttempt <= step.ms) waiter.wait.wake();
    });
    this.restingFor = step.kind === 'rest' ? step.because : undefined;
    return this.#take(step, waits);
  }

  #take(step: Step, waits: Waiter[]): Promise<void> | undefined {
    switch (step.kind) {
      case 'run microtasks':
        return runTimers(() => this.clock.runMicrotasks());
      case 'run timer':
        // On a page, this waits for an earlier `act`. If a wait ends meanwhile, the timer must stay pending for its test.
        return runTimers(() => waits.every((wait) => this.#waits.has(wait)) && this.#runTimer());
      case 'settle':
        return this.#settle();
      case 'advance':
        return void this.clock.sinon.tick(step.ms);
      case 'attempt':
        return undefined;
      case 'rest':
        if (step.because === 'no timer') this.#settling = 'needed';
        return this.#sleeper.sleep(step.because === 'real work' ? RECHECK.work : RECHECK.usual);
    }
  }

  #runTimer(): void {
    const { clock } = this;
    const isJump = clock.untilNextTimer() > 0;
    if (isJump || !clock.isNextTimerAProbes) {
      const overtaken = isJump ? this.work.openKinds : [];
      for (const wait of this.#waits) wait.noteTimer(overtaken);
      if (this.#settling === 'done') this.#settling = 'not needed';
    }
    clock.runNextTimer();
  }

  async #settle(): Promise<void> {
    await finishRendering();
    if (this.work.readQuiet(this.clock.elapsed()) < Infinity) return;
    this.#settling = 'done';
    for (const wait of this.#waits) wait.noteChange();
  }
}
