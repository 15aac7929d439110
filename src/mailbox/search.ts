import { uncounted } from '../assertions/count.js';
import { isAnswer } from '../evidence/errors.js';
import type { IsRetried } from '../options/retry-on.js';
import { Wakers } from '../options/wake.js';
import { type Hopeless, StopPattern } from '../patterns/fail-on.js';
import { matches } from '../patterns/match.js';
import { isObject } from '../platform/kinds.js';
import type { MessageList, Slot } from './message-list.js';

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
  /** One message for each. `undefined` is any message. */
  patterns: readonly unknown[];
  order: 'given' | 'any';
  /** False for a refutation, which leaves the messages where they are. */
  takes: boolean;
  failOn?: unknown;
}

function fits(pattern: unknown, { message }: Slot, isRetried: IsRetried, isNegative: boolean): boolean {
  return pattern === undefined || uncounted(() => matches(pattern, message, isRetried, isNegative));
}

/** The progress of one receive through the messages. It examines each message once. */
export class Search {
  /** The messages that satisfy the request, in the order of its patterns. */
  found: unknown[] | undefined;
  failure: { error: unknown } | undefined;
  /** Set by a message that matches `failOn`. */
  hopeless: Hopeless | undefined;
  readonly #failOn: StopPattern | undefined;
  readonly wakers = new Wakers();
  #reserved: Slot[] = [];
  #candidates: Slot[][];
  #cursor: Slot | undefined;
  #hasAnswer = false;
  #lastThrown: { error: unknown } | undefined;

  constructor(
    readonly request: Request,
    private readonly isRetried: IsRetried,
  ) {
    this.#candidates = request.patterns.map(() => []);
    this.#failOn = request.failOn === undefined ? undefined : new StopPattern(request.failOn, isRetried);
  }

  /** What the pattern threw, if it has examined messages and could not judge any of them. */
  get unanswered(): { error: unknown } | undefined {
    return this.#hasAnswer ? undefined : this.#lastThrown;
  }

  /** Examines the messages that have arrived since the last call. */
  advance(list: MessageList): void {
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

  /** Starts again from the oldest message, because another receive has given back messages that this one skipped. */
  rewind(): void {
    if (this.found) return;
    this.#cursor = undefined;
    this.#candidates = this.#candidates.map(() => []);
  }

  /** Takes what it reserved, or gives it back. Says whether anything was given back. */
  finish(list: MessageList, hasPassed: boolean): boolean {
    for (const slot of this.#reserved) {
      if (hasPassed) list.take(slot);
      else if (slot.state === 'reserved') slot.state = 'free';
    }
    return !hasPassed && this.#reserved.length > 0;
  }

  /** The patterns that no free message matches. */
  unmatched(): unknown[] {
    return this.request.patterns.filter((_, i) => !this.#candidates[i]?.some(({ state }) => state === 'free'));
  }

  /** Whether a message that a pattern turned down would match it now. */
  hasChanged(slot: Slot): boolean {
    const wasExamined = slot.state === 'free' && slot.order <= (this.#cursor?.order ?? -1);
    if (!wasExamined || !isObject(slot.message)) return false;
    const isNewMatch = (pattern: unknown, i: number): boolean =>
      !this.#candidates[i]?.includes(slot) && fits(pattern, slot, () => true, false);
    return this.request.patterns.some(isNewMatch);
  }

  #examine(slot: Slot): void {
    const { patterns, order, takes } = this.request;
    let thrown: { error: unknown } | undefined;
    const isRetried: IsRetried = (error) => ((thrown = { error }), this.isRetried(error));
    const matched = this.#candidates.filter((_, i) => fits(patterns[i], slot, isRetried, !takes));
    this.#hasAnswer ||= !thrown || isAnswer(thrown.error, true);
    this.#lastThrown = thrown;
    if (matched.length === 0) this.hopeless = this.#failOn?.check(slot.message, 'a message');
    if (this.hopeless) return this.wakers.wakeAll();
    for (const slots of matched) slots.push(slot);
    if (matched.length === 0 || this.#candidates.some((slots) => slots.length === 0)) return;

    // Another receive may have reserved or taken some of the candidates in the meantime.
    if (takes) this.#candidates = this.#candidates.map((slots) => slots.filter(({ state }) => state === 'free'));
    const chosen = (order === 'any' ? assignInAnyOrder : assignInOrder)(this.#candidates);
    if (!chosen) return;
    this.found = chosen.map(({ message }) => message);
    if (takes) this.#reserved = chosen;
    for (const reserved of this.#reserved) reserved.state = 'reserved';
    this.wakers.wakeAll();
  }
}
