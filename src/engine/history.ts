import type { Seen, Sighting } from '../report/history.js';
import { isSameCopy, copyOf } from '../support/copy.js';
import { runner } from '../support/runner.js';
import { isError } from '../support/values.js';
import type { Outcome } from './attempt.js';
import type { Condition } from './condition.js';

const FIRST = 3;
const LATEST = 7;

/** What a wait has seen, in bounded space. */
export class History<T> {
  readonly sightings: Sighting[] = [];
  omitted = 0;
  lastValue: unknown;

  constructor(private readonly condition: Condition<T>) {}

  add({ returned, thrown }: Outcome<T>, at: number, fakeAt: number): void {
    if (this.condition.hasHistory === false) return;
    const summary = returned && this.condition.summarise?.(returned.value);
    if (summary) this.#addMessage(summary, at, fakeAt);
    else if (returned) this.#addValue(returned.value, at, fakeAt);
    else this.#addError(thrown?.error, at, fakeAt);
  }

  /** All of it, as plain data. */
  seen(): Seen {
    return { sightings: [...this.sightings], omitted: this.omitted, gapIndex: FIRST, lastValue: this.lastValue };
  }

  #addValue(value: unknown, at: number, fakeAt: number): void {
    this.lastValue = value;
    this.#add({ at, fakeAt, count: 1, value: copyOf(value), isMessage: false });
  }

  #addError(error: unknown, at: number, fakeAt: number): void {
    const facts = isError(error) ? runner.readFailure?.(error) : undefined;
    if (facts?.received) return this.#addValue(facts.received.value, at, fakeAt);
    this.#addMessage(facts?.summary ?? error, at, fakeAt);
  }

  #addMessage(message: unknown, at: number, fakeAt: number): void {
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
