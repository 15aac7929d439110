import { outsideAttempts } from '../scope/attempt-scope.js';
import { shared } from '../support/shared.js';
import { type FakeClock, untilNextTimer } from './fake-clock.js';

/** A wait that moves a fake clock. */
export interface Rider {
  /** How many more fake milliseconds this wait lets pass. */
  reach(): number;
  /** Whether `other` must stay within this wait's reach too. */
  holdsBack(other: Rider): boolean;
  /** The wait's whole budget, by which waits are ranked. */
  length(): number;
  onMove(ms: number, ranCode: boolean): void;
}

/** `blocked`: another wait has yet to look at what the last timer did. */
export type Step = 'moved' | 'blocked' | 'idle';

/** After this many timers at one instant the clock is pushed on, as a real one would move on. */
const TIMERS_PER_INSTANT = 100;

const drivers = shared('fake-drivers', () => new WeakMap<FakeClock, FakeDriver>());

/** Moves one fake clock for all the waits on it, so that none of them misses a state. */
export class FakeDriver {
  readonly #riders = new Set<Rider>();
  readonly #ready = new Set<Rider>();
  #timersThisInstant = 0;

  private constructor(readonly clock: FakeClock) {}

  /** It may be from another loaded copy of this class, whose private members are out of reach. */
  static of(clock: FakeClock): FakeDriver {
    const driver = drivers.get(clock) ?? new FakeDriver(clock);
    drivers.set(clock, driver);
    return driver;
  }

  join(rider: Rider): void {
    this.#riders.add(rider);
  }

  leave(rider: Rider): void {
    this.#riders.delete(rider);
    this.#ready.delete(rider);
  }

  /** Keeps the clock still until `rider` asks for its next step. */
  pauseFor(rider: Rider): void {
    this.#ready.delete(rider);
  }

  /** Runs the next timer within reach. If there is none and `spend` is set, moves to the limit. */
  step(rider: Rider, spend: boolean): Step {
    const { clock } = this;
    this.#ready.add(rider);
    if (clock.jobs?.length) return this.#move(0, true, () => clock.runMicrotasks());

    const isStuck = this.#timersThisInstant >= TIMERS_PER_INSTANT;
    const due = untilNextTimer(clock);
    const isPushed = isStuck && due === 0;
    const distance = isPushed ? 1 : due;
    const wanted = spend ? Math.min(distance, Math.max(1, rider.reach())) : distance;
    if (wanted === Infinity || wanted > rider.reach()) return this.#rest();
    if (this.#ready.size < this.#riders.size) return 'blocked';

    const limit = this.#limitFor(rider);
    if (distance <= limit) return this.#move(distance, true, () => (isPushed ? clock.tick(1) : clock.next()));
    return spend && limit > 0 ? this.#move(limit, false, () => clock.tick(limit)) : this.#rest();
  }

  #limitFor(rider: Rider): number {
    let limit = rider.reach();
    for (const other of this.#riders) {
      if (other.holdsBack(rider)) limit = Math.min(limit, other.reach());
    }
    return limit;
  }

  #rest(): Step {
    this.#timersThisInstant = 0;
    return 'idle';
  }

  #move(ms: number, runsCode: boolean, advance: () => void): Step {
    this.#timersThisInstant = ms === 0 ? this.#timersThisInstant + 1 : 0;
    if (runsCode) this.#ready.clear();
    for (const rider of this.#riders) rider.onMove(ms, runsCode);
    outsideAttempts(advance);
    return 'moved';
  }
}
