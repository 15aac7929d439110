import { readFailure } from '../patterns/failures.js';
import { namedFields } from '../patterns/fields.js';
import { like } from '../patterns/like.js';
import { asInJest } from '../patterns/results.js';
import { isError, isPlainObject, isThenable } from '../platform/kinds.js';
import { isSamePlace, placeOf } from '../report/call-site.js';
import { BRIEF, Copier, type Style } from '../report/copy.js';
import { isWaitError } from '../report/errors.js';
import { isSameView, type Seen, type Row, type View } from '../report/history.js';
import type { Outcome } from './attempt.js';
import type { Condition } from './condition.js';

/** One thing that an attempt showed: a value, or a message and all that is behind it. */
interface Observation {
  value: unknown;
  message?: string;
  /** The parts of the value that decide. */
  fields?: Record<string, unknown> | undefined;
  /** What it makes the wait's `lastValue`. */
  last?: unknown;
}

const STANDARD_FIELDS = new Set(['name', 'message', 'stack', 'operator']);

/** All that an error says, of which its gist is only a part. */
function storyOf(error: Error): unknown {
  // An inner wait's message has times in it, which always differ.
  if (isWaitError(error)) return error.lastValue;
  const { message, cause } = error;
  if (typeof message !== 'string') return message;
  const fields = Object.keys(error).flatMap((key) => {
    const value: unknown = Object.getOwnPropertyDescriptor(error, key)?.value;
    const isTold = typeof value === 'number' || (typeof value === 'string' && !STANDARD_FIELDS.has(key));
    return isTold ? `${key}: ${value}` : [];
  });
  return [message, ...fields, ...(isError(cause) ? [cause.message] : [])].join('\n');
}

/** What a failed assertion received, or else what the error says. */
function observeError(error: unknown): Observation {
  if (!isError(error)) return typeof error === 'string' ? { value: error, message: error } : { value: error };
  const { received, expected, summary } = readFailure(error);
  if (!received) return { value: storyOf(error), message: summary };
  const { value } = received;
  // A spy looks the same whatever its calls are.
  if (typeof value === 'function') return { value: storyOf(error), message: summary, last: value };
  // An instance may keep what was asserted on behind getters.
  const part = expected?.value;
  const isNamed = !isPlainObject(value) && !Array.isArray(value) && isPlainObject(part) && !isThenable(part);
  return { value, last: value, fields: isNamed ? namedFields([like(part)], value) : undefined };
}

const FIRST = 3;
const LATEST = 7;

/** As much as can be compared in about a millisecond. A string cannot change, so it is kept and not copied. */
const COMPARED: Style = { ...BRIEF, values: 2000, depth: 30, tail: 0, text: (text) => text };
const DATA: Style = { ...BRIEF, purpose: 'data' };

function areSameViews(a: View[], b: View[]): boolean {
  return a.length === b.length && a.every((view, i) => isSameView(view, b[i]));
}

/** Finding the line that threw costs more than the rest of an attempt, and a wait that soon passes never needs it. */
const UNPLACED = 64;

/** What a wait has seen, in bounded space. */
export class History<T> {
  readonly #rows: Row[] = [];
  /** The latest attempts, which have yet to be merged into the rows. */
  readonly #unplaced: { row: Row; error: unknown }[] = [];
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

    const previous = this.#unplaced.at(-1)?.row ?? this.#rows.at(-1);
    const shown = previous && areSameViews(views, previous.views) ? previous : this.#copy(observations, views);
    const row = { at, fakeAt, count: 1, value: shown.value, views: shown.views, place: undefined };
    const error = outcome.returned ? undefined : outcome.judgement.thrown?.error;
    this.#unplaced.push({ row, error });
    if (!error || this.#unplaced.length >= UNPLACED) this.#merge();
  }

  /** All of it, as plain data. */
  seen(): Seen {
    this.#merge();
    return { rows: [...this.#rows], omitted: this.#omitted, gapIndex: FIRST, lastValue: this.#lastValue };
  }

  #merge(): void {
    for (const { row, error } of this.#unplaced.splice(0)) {
      // Two assertions of a block can fail in the very same words.
      row.place = isError(error) ? placeOf(error) : undefined;
      const last = this.#rows.at(-1);
      if (last?.views === row.views && isSamePlace(last.place, row.place)) {
        last.count++;
      } else if (this.#rows.push(row) > FIRST + LATEST) {
        this.#rows.splice(FIRST, 1);
        this.#omitted++;
      }
    }
  }

  #copy(observations: [Observation, ...Observation[]], views: View[]): Pick<Row, 'value' | 'views'> {
    // A copy that was cut has lost its end, which a brief one keeps.
    for (const [i, view] of views.entries()) {
      if (view.gap === 'size') {
        view.brief = new Copier(BRIEF, this.#wide).copy(observations[i]?.fields ?? observations[i]?.value);
      }
    }
    const [{ message, value }] = observations;
    return { value: new Copier(DATA, this.#wide).copy(message ?? value), views };
  }

  #observe({ returned, judgement }: Outcome<T>): [Observation, ...Observation[]] {
    const { thrown } = judgement;
    if (!returned) return [observeError(thrown?.error)];
    const value = asInJest(returned.value) as T;
    const message = this.condition.summarise?.(value, judgement.is === 'match');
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
