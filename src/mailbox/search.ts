import { currentMoment } from '../fake-time/moment.js';
import type { FakeTimersMode } from '../options/types.js';
import { Wakers } from '../options/wake.js';
import { Assignment } from '../patterns/assignment.js';
import { bestAnswer, type DeadEnd, isMatch, PENDING, type Thrown } from '../patterns/judgement.js';
import type { CompiledPattern } from '../patterns/pattern.js';
import { printInFull } from '../report/print.js';
import { uncounted } from '../scope/assertions.js';
import type { Message } from './message-list.js';
import { mapInto } from './pipe.js';
import type { Queue } from './queue.js';
import { Snapshot } from './snapshot.js';

/** What a receive waits for. */
export interface Wanted {
  /** One message for each. */
  patterns: readonly CompiledPattern[];
  order: 'given' | 'any';
  /** A refutation holds no messages, and sees those that other receives hold. */
  isRefutation: boolean;
  /** There must be no other message, before or after those. */
  isExact: boolean;
  fakeTimers: FakeTimersMode;
  failOn: ((content: Snapshot) => DeadEnd | undefined) | undefined;
}

/** The progress of one receive. Its queue shows it each message once, and it holds those that its patterns need. */
export class Search {
  /** Which pattern has which message so far. */
  assignment: Assignment<Message>;
  failure: Thrown | undefined;
  /** For an exact search, the message that no pattern can take. */
  stray: Message | undefined;
  /** Set by that message, or by one that matches `failOn`. */
  deadEnd: DeadEnd | undefined;
  /** The latest error of a pattern that was taken for "no match". */
  retried: Thrown | undefined;
  /** What the messages have shown, for a refutation to pass on. */
  answer = PENDING;
  /** The `order` of the latest message that it has examined. */
  examined = -1;
  /** The `order` of the first message that arrives during this search. */
  readonly firstNew: number;
  readonly start = currentMoment();
  readonly wakers = new Wakers();
  /** What each pattern has said of the messages that it holds, so that none is asked twice. */
  readonly #answers = new Map<Message, boolean[]>();

  constructor(
    readonly queue: Queue,
    readonly wanted: Wanted,
  ) {
    this.firstNew = queue.list.arrivals;
    this.assignment = this.#startAssignment();
  }

  /** The messages that it wanted, in the order of the patterns. */
  get found(): Message[] | undefined {
    return this.assignment.open.size === 0 ? this.assignment.items : undefined;
  }

  /** Of those, the one that came first. */
  get first(): Message | undefined {
    return this.found?.toSorted((a, b) => a.order - b.order)[0];
  }

  /** Whether a further message could make a difference to it. */
  get isOpen(): boolean {
    return !(this.failure ?? this.deadEnd) && (!this.found || this.wanted.isExact);
  }

  examine(message: Message): void {
    if (message.order <= this.examined || !this.isOpen) return;
    this.examined = message.order;
    this.#consider(message);
  }

  /** A refutation, or the watch of an exact receive, must not pass on a match that only lacks its line ending. */
  examineUnendedLines(): void {
    if (!this.wanted.isRefutation && !this.found) return;
    const next = (value: unknown): void =>
      this.#consider({ content: new Snapshot(value), order: Infinity, arrival: this.start, owners: [] });
    for (const { line, map } of this.queue.sources) {
      // Half a line may well make `map` throw. Then it is no message.
      if (line?.() && this.isOpen) mapInto({ next, error: () => undefined }, map)(line());
    }
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.wakers.wakeAll();
  }

  /** Lets go of the messages that it holds, and returns them. If it goes on, it starts from the oldest message. */
  release(): Message[] {
    const held = this.assignment.items.filter(({ holder }) => holder === this);
    for (const message of held) message.holder = undefined;
    this.assignment = this.#startAssignment();
    this.examined = -1;
    return held;
  }

  #startAssignment(): Assignment<Message> {
    return new Assignment(this.wanted.patterns.length, this.wanted.order, this.#matches);
  }

  #consider(message: Message): void {
    const { isRefutation, isExact } = this.wanted;
    try {
      if (isRefutation || !message.holder) {
        if (!this.assignment.add(message)) this.#turnDown(message);
        else if (!isRefutation) message.holder = this;
      } else if (isExact && message.order >= this.firstNew && this.assignment.placeFor(message) === undefined) {
        // A message that goes to an earlier receive is a stray too, unless both wanted it.
        this.#turnDown(message);
      }
    } catch (error) {
      this.fail(error);
    }
    if (message.holder !== this) this.#answers.delete(message);
    if (this.deadEnd ?? this.found) this.wakers.wakeAll();
  }

  /** No pattern needs the message. That ends the search if the message matches only `failOn`, or if it is a stray. */
  #turnDown(message: Message): void {
    const { patterns, failOn, isExact } = this.wanted;
    if (failOn && !patterns.some((_, index) => this.#matches(message, index))) this.deadEnd = failOn(message.content);
    if (!isExact) return;
    this.stray = message;
    const seen = printInFull(message.content.copy);
    this.deadEnd ??= { why: `a ${this.queue.noun} came that no pattern can take`, seen };
  }

  readonly #matches = (message: Message, index: number): boolean => {
    const answers = this.#answers.get(message) ?? [];
    this.#answers.set(message, answers);
    const pattern = this.wanted.patterns[index];
    if (!pattern || index in answers) return answers[index] === true;
    const judgement = uncounted(() => pattern.judge(message.content.valueFor(pattern.source)));
    this.retried = judgement.thrown ?? this.retried;
    this.answer = bestAnswer(this.answer, judgement);
    return (answers[index] = isMatch(judgement, this.wanted.isRefutation));
  };
}
