import { isSamePlace, placeOf } from '../errors/call-site.js';
import { BRIEF, Copier, type Style } from '../print/copy.js';
import type { Seen, Sighting } from '../report/history.js';
import { isSameView, type View } from '../report/row.js';
import { isError } from '../values/kinds.js';
import type { Outcome } from './attempt.js';
import type { Condition } from './condition.js';
import { type Observation, observeError } from './observation.js';

const FIRST = 3;
const LATEST = 7;

/** As much as can be compared in about a millisecond. A string cannot change, so it is kept and not copied. */
const COMPARED: Style = { ...BRIEF, values: 2000, depth: 30, tail: 0, text: (text) => text };
const DATA: Style = { ...BRIEF, purpose: 'data' };

/** What a wait has seen, in bounded space. */
export class History<T> {
  readonly #sightings: Sighting[] = [];
  readonly #wide = new WeakMap<object, PropertyKey[]>();
  #omitted = 0;
  #lastValue: unknown;

  constructor(private readonly condition: Condition<T>) {}

  add(outcome: Outcome<T>, at: number, fakeAt: number): void {
    if (this.condition.hasHistory === false) return;
    const observations = this.#observe(outcome);
    const [first] = observations;
    if ('last' in first) this.#lastValue = first.last;
    const views = observations.map((observation) => this.#viewOf(observation));
    const { returned, thrown } = outcome;
    // Two assertions of a block can fail in the very same words.
    const place = !returned && isError(thrown?.error) ? placeOf(thrown.error) : undefined;

    const last = this.#sightings.at(-1);
    const isSame = last?.views.length === views.length && views.every((view, i) => isSameView(view, last.views[i]));
    if (isSame && isSamePlace(last.place, place)) {
      last.count++;
      return;
    }
    // A copy that was cut has lost its end, which a brief one keeps.
    for (const [i, view] of views.entries()) {
      if (view.gap === 'size') {
        view.brief = new Copier(BRIEF, this.#wide).copy(observations[i]?.fields ?? observations[i]?.value);
      }
    }
    const value = new Copier(DATA, this.#wide).copy(first.message ?? first.value);
    if (this.#sightings.push({ at, fakeAt, count: 1, value, views, place }) > FIRST + LATEST) {
      this.#sightings.splice(FIRST, 1);
      this.#omitted++;
    }
  }

  /** All of it, as plain data. */
  seen(): Seen {
    return { sightings: [...this.#sightings], omitted: this.#omitted, gapIndex: FIRST, lastValue: this.#lastValue };
  }

  #observe({ returned, thrown, hasPassed }: Outcome<T>): [Observation, ...Observation[]] {
    if (!returned) return [observeError(thrown?.error)];
    const { value } = returned;
    const message = this.condition.summarise?.(value, hasPassed);
    const observation = message
      ? { value: message, message }
      : { value, last: value, fields: this.condition.namedFields?.(value) };
    // What a matcher says of a value may show a change that the value hides.
    const verdict = thrown && observeError(thrown.error);
    return verdict && (verdict.fields ?? verdict.value) !== value ? [observation, verdict] : [observation];
  }

  #viewOf({ value, message, fields }: Observation): View {
    const copier = new Copier(COMPARED, this.#wide);
    const copy = copier.copy(fields ?? value);
    return { kind: fields ? 'fields' : 'whole', message, copy, gap: copier.gap };
  }
}
