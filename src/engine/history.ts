import { isSameCopy, copyOf } from '../support/copy.js';
import { runner } from '../support/runner.js';
import { isError } from '../support/values.js';

/** A run of attempts that saw the same thing. */
export interface Sighting {
  /** Real milliseconds from the first attempt to the first of these. */
  at: number;
  /** The same on the fake clock. */
  fakeAt: number;
  count: number;
  /** A bounded copy of the value, or the gist of an error. */
  value: unknown;
  isMessage: boolean;
}

const FIRST = 3;
const LATEST = 7;

/** What a wait has seen, in bounded space. */
export class History {
  readonly sightings: Sighting[] = [];
  /** How many sightings after the first few were left out. */
  omitted = 0;
  readonly gapIndex = FIRST;
  lastValue: unknown;

  addValue(value: unknown, at: number, fakeAt: number): void {
    this.lastValue = value;
    this.#add({ at, fakeAt, count: 1, value: copyOf(value), isMessage: false });
  }

  addError(error: unknown, at: number, fakeAt: number): void {
    const facts = isError(error) ? runner.readFailure?.(error) : undefined;
    if (facts?.received) return this.addValue(facts.received.value, at, fakeAt);
    this.addMessage(facts?.summary ?? error, at, fakeAt);
  }

  addMessage(message: unknown, at: number, fakeAt: number): void {
    this.#add({ at, fakeAt, count: 1, value: copyOf(message), isMessage: typeof message === 'string' });
  }

  #add(sighting: Sighting): void {
    const last = this.sightings.at(-1);
    if (last?.isMessage === sighting.isMessage && isSameCopy(last.value, sighting.value)) {
      last.count++;
    } else if (this.sightings.push(sighting) > FIRST + LATEST) {
      this.sightings.splice(FIRST, 1);
      this.omitted++;
    }
  }
}
