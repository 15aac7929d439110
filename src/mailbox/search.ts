import { uncounted } from '../assertions/count.js';
import type { Hopeless, Referee, Thrown } from '../evidence/judgement.js';
import { currentMoment, type Moment, timeBetween } from '../fake-time/moment.js';
import type { FakeTimersMode } from '../options/types.js';
import { Wakers } from '../options/wake.js';
import type { CompiledPattern } from '../patterns/pattern.js';
import { isObject } from '../platform/kinds.js';
import type { Slot } from './message-list.js';
import type { Queue, Reader } from './queue.js';

/** For each pattern, the messages that match it, oldest first. */
export type Candidates = readonly (readonly Slot[])[];

/** The earliest messages that arrived in the patterns' order. */
export function assignInOrder(candidates: Candidates): Slot[] | undefined {
  const chosen: Slot[] = [];
  for (const slots of candidates) {
    const after = chosen.at(-1)?.order ?? -1;
    const slot = slots.find(({ order }) => order > after);
    if (!slot) return undefined;
    chosen.push(slot);
  }
  return chosen;
}

/**
 * A different message for each pattern.
 * If two patterns match one message, the first moves to another match if it can.
 */
export function assignInAnyOrder(candidates: Candidates): Slot[] | undefined {
  const holders = new Map<Slot, number>();
  const chosen: Slot[] = [];
  const place = (pattern: number, tried: Set<Slot>): boolean => {
    const slots = candidates[pattern] ?? [];
    const canBeFreed = (slot: Slot): boolean => !tried.has(slot) && place(holders.get(slot) ?? -1, tried.add(slot));
    const slot = slots.find((other) => !holders.has(other)) ?? slots.find(canBeFreed);
    if (!slot) return false;
    holders.set(slot, pattern);
    chosen[pattern] = slot;
    return true;
  };
  return candidates.every((_, pattern) => place(pattern, new Set())) ? chosen : undefined;
}

/** What a receive waits for. */
export interface Request {
  /** One message for each. */
  patterns: readonly CompiledPattern[];
  order: 'given' | 'any';
  takes: boolean;
  fakeTimers: FakeTimersMode;
  failOn: ((message: unknown) => Hopeless | undefined) | undefined;
}

/** The progress of one receive through the messages. It examines each message once. */
export class Search implements Reader {
  /** The messages that satisfy the request, in the order of its patterns. */
  found: unknown[] | undefined;
  /** Of those, the one that came last. */
  last: Slot | undefined;
  failure: Thrown | undefined;
  /** Set by a message that matches `failOn`. */
  hopeless: Hopeless | undefined;
  /** The latest error of a pattern that was taken for "no match". */
  retried: Thrown | undefined;
  readonly wakers = new Wakers();
  #reserved: Slot[] = [];
  #candidates: Slot[][];
  #cursor: Slot | undefined;
  readonly #start = currentMoment();
  /** The `order` of the first message that arrives during this search. */
  readonly #firstNew: number;

  constructor(
    readonly queue: Queue,
    readonly request: Request,
    private readonly referee: Referee,
  ) {
    this.#firstNew = queue.list.arrivals;
    this.#candidates = request.patterns.map(() => []);
    if (request.patterns.length === 0) this.found = [];
  }

  get takes(): boolean {
    return this.request.takes;
  }

  advance(): void {
    const { list } = this.queue;
    try {
      for (
        let slot = list.after(this.#cursor);
        slot && !(this.found ?? this.failure ?? this.hopeless);
        slot = list.after(slot)
      ) {
        this.#cursor = slot;
        if (slot.state === 'free' || !this.request.takes) this.#examine(slot);
      }
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.wakers.wakeAll();
  }

  rewind(): void {
    if (this.found) return;
    this.#cursor = undefined;
    this.#candidates = this.#candidates.map(() => []);
  }

  finish(hasPassed: boolean): boolean {
    for (const slot of this.#reserved) {
      if (hasPassed) this.queue.list.take(slot);
      else if (slot.state === 'reserved') slot.state = 'free';
    }
    return !hasPassed && this.#reserved.length > 0;
  }

  /** The patterns that no free message matches, and the messages that the other patterns would take. */
  standing(): { unmatched: CompiledPattern[]; spokenFor: Set<Slot> } {
    const free = this.#candidates.map((slots) => slots.filter(({ state }) => state === 'free'));
    return {
      unmatched: this.request.patterns.filter((_, i) => free[i]?.length === 0),
      spokenFor: new Set(assignInAnyOrder(free.filter(({ length }) => length > 0)) ?? free.flat()),
    };
  }

  /** When the message came that completed the request. */
  get matchedAt(): Moment {
    const { last } = this;
    return last && last.order >= this.#firstNew ? last.arrival : { real: -Infinity };
  }

  /** Milliseconds from the start of the search to a message's arrival: negative if it was there already. */
  timeOf({ order, arrival }: Slot): number {
    const { fakeTimers } = this.request;
    if (order >= this.#firstNew) return timeBetween(this.#start, arrival, fakeTimers);
    // A spy does not record the time of a call.
    return this.queue.poll ? -Infinity : -timeBetween(arrival, this.#start, fakeTimers);
  }

  /** Whether a message that a pattern turned down would match it now. */
  hasChanged(slot: Slot): boolean {
    const wasExamined = slot.state === 'free' && slot.order <= (this.#cursor?.order ?? -1);
    if (!wasExamined || !isObject(slot.message)) return false;
    return this.request.patterns.some(
      (pattern, i) => !this.#candidates[i]?.includes(slot) && pattern.matchesNow(slot.message),
    );
  }

  #fits(pattern: CompiledPattern, message: unknown): boolean {
    const judgement = uncounted(() => pattern.judge(message));
    this.retried = judgement.thrown ?? this.retried;
    return this.referee.isDecidedBy(judgement);
  }

  #examine(slot: Slot): void {
    const { patterns, order, takes, failOn } = this.request;
    const matched = this.#candidates.filter((_, i) => this.#fits(patterns[i]!, slot.message));
    if (matched.length === 0) this.hopeless = failOn?.(slot.message);
    if (this.hopeless) return this.wakers.wakeAll();
    for (const slots of matched) slots.push(slot);
    if (matched.length === 0 || this.#candidates.some((slots) => slots.length === 0)) return;

    // Another receive may have reserved or taken some of the candidates in the meantime.
    if (takes) this.#candidates = this.#candidates.map((slots) => slots.filter(({ state }) => state === 'free'));
    const chosen = (order === 'any' ? assignInAnyOrder : assignInOrder)(this.#candidates);
    if (!chosen) return;
    this.found = chosen.map(({ message }) => message);
    this.last = slot;
    if (takes) this.#reserved = chosen;
    for (const reserved of this.#reserved) reserved.state = 'reserved';
    this.wakers.wakeAll();
  }
}
