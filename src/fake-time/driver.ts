import { finishRendering, runTimers } from '../page/rendering.js';
import { shared } from '../platform/shared.js';
import { outsideAttempts } from '../scope/attempt-scope.js';
import { raise } from '../scope/owner.js';
import { Sleeper, turn } from '../time/sleeper.js';
import { FakeClock, findSinonClock, type SinonClock } from './fake-clock.js';
import { type Demand, nextStep, type Situation, type Step, whoIsInTheWay } from './next-step.js';
import { RealWork } from './real-work.js';

/** A wait, as the driver sees it. */
export interface Waiter {
  /** Set by the driver: the wait has spent its budget, and holds back one whose budget is the same or shorter. */
  isInTheWay: boolean;
  /** Filled by the driver: the kinds of real work that were open when the clock jumped. */
  readonly overtaken: Set<string>;
  demand(): Demand;
  /** Something has run that the wait should look at. */
  onChange(): void;
  look(): void;
  fail(error: unknown): void;
}

/** Real milliseconds until the driver checks again whether real work has ended or has set a timer. */
const REST = { 'real work': 1, 'nothing in reach': 5, attempt: 5 };

const drivers = shared('drivers', () => new WeakMap<SinonClock, Driver>());

/** Moves one fake clock for all the waits on it. `nextStep` chooses each step, and this takes it. */
export class Driver {
  readonly work = new RealWork();
  /** Why the clock stood still at the last step, if it did. */
  restingFor: keyof typeof REST | undefined;
  readonly #waits = new Set<Waiter>();
  readonly #sleeper = new Sleeper();
  #isRunning = false;
  /**
   * Before it jumps, the driver lets the user interface and the waits take in what happened off the fake clock.
   * - `needed` → `done` once they have. That lasts until a timer has run, as a look may itself start real work.
   * - `done` → `not needed` when a timer runs.
   * - `not needed` → `needed` on real work or a faked microtask.
   * - Any → `needed` when a wait joins, or the clock rests with nothing in reach.
   */
  #settling: 'not needed' | 'needed' | 'done' = 'needed';

  private constructor(readonly clock: FakeClock) {}

  /** It may be from another loaded copy of this class, whose private members are out of reach. */
  static of(sinon: SinonClock): Driver {
    const driver = drivers.get(sinon) ?? new Driver(new FakeClock(sinon));
    drivers.set(sinon, driver);
    return driver;
  }

  /** Before any wait but an inner one, the test has had time to do things that are not settled. */
  join(wait: Waiter, isInner: boolean): void {
    this.#waits.add(wait);
    if (!isInner || this.#waits.size === 1) this.#settling = 'needed';
  }

  leave(wait: Waiter): void {
    this.#waits.delete(wait);
    this.#sleeper.wake();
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
        for (const wait of this.#waits) wait.fail(error);
      }
    }
    this.#isRunning = false;
  }

  #step(waits: Waiter[]): Promise<void> | undefined {
    const { clock } = this;
    const allowance = this.work.allowance(clock.elapsed());
    const { hasMicrotasks } = clock;
    if (this.#settling === 'not needed' && (allowance < Infinity || hasMicrotasks)) this.#settling = 'needed';
    const situation: Situation = {
      demands: waits.map((wait) => wait.demand()),
      hasMicrotasks,
      due: clock.untilNextTimer(),
      allowance,
      isUnsettled: this.#settling === 'needed',
    };
    const isInTheWay = whoIsInTheWay(situation);
    const step = nextStep(situation);
    situation.demands.forEach((demand, index) => {
      const wait = waits[index]!;
      wait.isInTheWay = isInTheWay(demand);
      if (step.kind === 'look' && demand.untilLook <= step.ms) wait.look();
    });
    this.restingFor = step.kind === 'rest' ? step.because : undefined;
    return this.#take(step, waits);
  }

  #take(step: Step, waits: Waiter[]): Promise<void> | undefined {
    switch (step.kind) {
      case 'run microtasks':
        return runTimers(() => this.clock.runMicrotasks());
      case 'run timer':
        // A user interface may make us queue, and a wait that ends meanwhile leaves later timers pending.
        return runTimers(() => waits.every((wait) => this.#waits.has(wait)) && this.#runTimer());
      case 'settle':
        return this.#settle();
      case 'advance':
        return void this.clock.sinon.tick(step.ms);
      case 'look':
        return undefined;
      case 'rest':
        if (step.because === 'nothing in reach') this.#settling = 'needed';
        return this.#sleeper.sleep(REST[step.because]);
    }
  }

  #runTimer(): void {
    const { clock } = this;
    if (!clock.isNextTimerAProbes) {
      const overtaken = clock.untilNextTimer() > 0 ? this.work.openKinds : [];
      for (const wait of this.#waits) {
        wait.onChange();
        for (const kind of overtaken) wait.overtaken.add(kind);
      }
      if (this.#settling === 'done') this.#settling = 'not needed';
    }
    clock.runNextTimer();
  }

  async #settle(): Promise<void> {
    await finishRendering();
    if (this.work.allowance(this.clock.elapsed()) < Infinity) return;
    this.#settling = 'done';
    for (const wait of this.#waits) wait.onChange();
  }
}
