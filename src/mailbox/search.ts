import { currentMoment, type Moment, timeBetween } from '../fake-time/moment.js';
import type { FakeTimersMode } from '../options/types.js';
import { Wakers } from '../options/wake.js';
import { assignInAnyOrder, assignInOrder } from '../patterns/assignment.js';
import { bestAnswer, type DeadEnd, isMatch, PENDING, type Thrown } from '../patterns/judgement.js';
import type { CompiledPattern, FailOnCheck } from '../patterns/pattern.js';
import { isObject } from '../platform/kinds.js';
import { printInFull } from '../report/print.js';
import { uncounted } from '../scope/assertions.js';
import type { Slot } from './message-list.js';
import { mapInto } from './pipe.js';
import type { Queue, Reader } from './queue.js';

/** What a receive waits for. */
export interface Wanted {
  /** One message for each. */
  patterns: readonly CompiledPattern[];
  order: 'given' | 'any';
  /** A refutation takes no messages, and sees those that other receives have reserved. */
  isRefutation: boolean;
  /** There must be no other message, before or after those. */
  isExact: boolean;
  fakeTimers: FakeTimersMode;
  failOn: FailOnCheck;
}

/** The progress of one receive through the messages. It examines each message once. */
export class Search implements Reader {
  /** The messages that it wanted, in the order of the patterns. */
  found: unknown[] | undefined;
  /** Of those, the one that came first. */
  first: Slot | undefined;
  failure: Thrown | undefined;
  /** For an exact search, the message that no pattern can take. */
  stray: { message: unknown } | undefined;
  /** Set by that message, or by one that matches `failOn`. */
  deadEnd: DeadEnd | undefined;
  /** The latest error of a pattern that was taken for "no match". */
  retried: Thrown | undefined;
  /** What the messages have shown, for a refutation to pass on. */
  answer = PENDING;
  readonly wakers = new Wakers();
  /** Each message that it has reserved, with the numbers of the patterns that match it. */
  readonly #reserved = new Map<Slot, number[]>();
  /** For each pattern, the messages that have matched it. */
  #candidates: Slot[][];
  /** How many messages have matched. With fewer than there are patterns, it need not try to share them out. */
  #matches = 0;
  /** The latest message that it has come to. */
  #cursor: Slot | undefined;
  readonly #start = currentMoment();
  /** The `order` of the first message that arrives during this search. */
  readonly #firstNew: number;

  constructor(
    readonly queue: Queue,
    readonly wanted: Wanted,
  ) {
    this.#firstNew = queue.list.arrivals;
    this.#candidates = wanted.patterns.map(() => []);
    if (wanted.patterns.length === 0) this.found = [];
  }

  /** An exact search that has its messages goes on as a refutation of any other. */
  get takes(): boolean {
    const { isRefutation, isExact } = this.wanted;
    return !isRefutation && !(isExact && this.found);
  }

  advance(): void {
    const { list } = this.queue;
    for (let slot = list.after(this.#cursor); slot && this.#isOpen; slot = list.after(slot)) {
      this.#cursor = slot;
      const mayBeStray = this.wanted.isExact && slot.order >= this.#firstNew;
      if (slot.state === 'free' || mayBeStray || !this.takes) this.#examine(slot);
    }
  }

  /** A refutation must not pass on a match that only lacks its line ending. */
  examineUnendedLines(): void {
    if (this.takes) return;
    const place = { order: Infinity, arrival: this.#start, previous: undefined, next: undefined };
    const next = (message: unknown): void => this.#examine({ ...place, message, state: 'free' });
    // Half a line may well make `map` throw. Then it is no message.
    for (const { line, map } of this.queue.unendedLines.values()) mapInto({ next, error: () => undefined }, map)(line);
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.wakers.wakeAll();
  }

  rewind(): void {
    if (this.found) return;
    this.finish(false);
    this.#cursor = undefined;
    this.#candidates = this.#candidates.map(() => []);
  }

  finish(hasPassed: boolean): boolean {
    const givesBack = !hasPassed && this.#reserved.size > 0;
    for (const slot of this.#reserved.keys()) {
      if (hasPassed) this.queue.list.take(slot);
      else if (slot.state === 'reserved') slot.state = 'free';
    }
    this.#reserved.clear();
    return givesBack;
  }

  /** When the first of its messages came. */
  get matchedAt(): Moment {
    const { first } = this;
    return first && first.order >= this.#firstNew ? first.arrival : { test: -Infinity };
  }

  get #isOpen(): boolean {
    return !(this.failure ?? this.deadEnd) && (!this.found || this.wanted.isExact);
  }

  /** The candidates, less those that another receive has reserved or taken in the meantime. */
  #available(): Slot[][] {
    return this.#candidates.map((slots) => slots.filter((slot) => slot.state === 'free' || this.#reserved.has(slot)));
  }

  #examine(slot: Slot): void {
    if (!this.#isOpen) return;
    try {
      const matched = this.#patternsFor(slot);
      // An earlier receive has it. An exact search looks at such a message only to learn whether it is a stray.
      if (matched.length > 0 && slot.state !== 'free' && this.takes) return;
      if (matched.length === 0) this.deadEnd = this.wanted.failOn(slot.message);
      if (this.wanted.isExact) this.#admit(slot, matched);
      if (this.deadEnd) return this.wakers.wakeAll();
      for (const index of matched) this.#candidates[index]?.push(slot);
      if (matched.length > 0) this.#tryToComplete();
    } catch (error) {
      this.fail(error);
    }
  }

  /** The search has found its messages if each pattern can have one of its own. */
  #tryToComplete(): void {
    if (++this.#matches < this.#candidates.length || this.#candidates.some(({ length }) => length === 0)) return;
    const { order, isRefutation } = this.wanted;
    if (!isRefutation) this.#candidates = this.#available();
    const chosen = order === 'any' ? assignInAnyOrder(this.#candidates) : assignInOrder(this.#candidates);
    if (!chosen) return;
    this.found = chosen.map(({ message }) => message);
    this.first = chosen.reduce((a, b) => (a.order < b.order ? a : b));
    if (!isRefutation) for (const slot of chosen) this.#reserve(slot);
    this.wakers.wakeAll();
  }

  /** The numbers of the patterns that can take a message. In an exact order, that can only be the next one. */
  #patternsFor({ message }: Slot): number[] {
    const { patterns, order, isExact, isRefutation } = this.wanted;
    return patterns.flatMap((pattern, index) => {
      if (this.found || (isExact && order === 'given' && index !== this.#reserved.size)) return [];
      const judgement = uncounted(() => pattern.judge(message));
      this.retried = judgement.thrown ?? this.retried;
      this.answer = bestAnswer(this.answer, judgement);
      return isMatch(judgement, isRefutation) ? [index] : [];
    });
  }

  /** Every message of an exact search needs a pattern of its own. */
  #admit(slot: Slot, matched: number[]): void {
    // The earlier messages hold one pattern each. In the given order, none holds a pattern that this one matched.
    const mostHeld = this.wanted.order === 'given' ? 0 : this.#reserved.size;
    const hasOwn = matched.length > mostHeld || assignInAnyOrder([matched, ...this.#reserved.values()]);
    if (hasOwn) return this.#reserve(slot, matched);
    // A slot lets go of its message when that is taken or cleared.
    this.stray = { message: slot.message };
    this.deadEnd ??= { why: `a ${this.queue.noun} came that no pattern can take`, seen: printInFull(slot.message) };
  }

  #reserve(slot: Slot, matched: number[] = []): void {
    if (slot.state === 'free') slot.state = 'reserved';
    this.#reserved.set(slot, matched);
  }

  // The rest is for a failure's text.

  /** The patterns that have no message, and the messages that the other patterns would take. */
  standing(): { unmatched: CompiledPattern[]; spokenFor: Set<Slot> } {
    const available = this.#available();
    return {
      unmatched: this.wanted.patterns.filter((_, i) => available[i]?.length === 0),
      spokenFor: new Set(assignInAnyOrder(available.filter(({ length }) => length > 0)) ?? available.flat()),
    };
  }

  /** Milliseconds from the start of the search to a message's arrival: negative if it was there already. */
  timeOf({ order, arrival }: Slot): number {
    const { fakeTimers } = this.wanted;
    if (order >= this.#firstNew) return timeBetween(this.#start, arrival, fakeTimers);
    // A spy does not record the time of a call.
    return this.queue.poll ? -Infinity : -timeBetween(arrival, this.#start, fakeTimers);
  }

  /** Whether a message that a pattern turned down would match it now. */
  hasChanged(slot: Slot): boolean {
    const wasExamined = slot.state === 'free' && slot.order <= (this.#cursor?.order ?? -1);
    if (!wasExamined || !isObject(slot.message)) return false;
    return this.wanted.patterns.some(
      (pattern, i) => !this.#candidates[i]?.includes(slot) && pattern.matchesNow?.(slot.message),
    );
  }
}
