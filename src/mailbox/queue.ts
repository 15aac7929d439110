import type { Wakers } from '../options/wake.js';
import type { Thrown } from '../patterns/judgement.js';
import { MessageList } from './message-list.js';

/** Whether a queue takes messages, and if not, why. */
type State =
  | { is: 'open' }
  /** While it is `closing`, a monitored process is about to exit. Receives wait for the exit code before they fail. */
  | { is: 'closing' | 'closed'; reason: unknown }
  /** It went past its limit, which fails every receive. */
  | { is: 'overflowed'; error: Error };

/** A receive's `Search`, as its queue sees it. */
export interface Reader {
  /** False for a refutation, which leaves the messages where they are. */
  readonly takes: boolean;
  readonly failure: Thrown | undefined;
  readonly wakers: Wakers;
  /** Examines the messages that have arrived since the last call. */
  advance(): void;
  fail(error: unknown): void;
  /** Starts again from the oldest message, because another receive has given back messages that this one skipped. */
  rewind(): void;
  /** Takes what it reserved, or gives it back. Says whether anything was given back. */
  finish(hasPassed: boolean): boolean;
}

/** The messages of one source, and the receives that wait for them. The oldest receive is served first. */
export class Queue {
  readonly list = new MessageList();
  state: State = { is: 'open' };
  /** The error of a pipe or a `map`. It fails each receive that finds no match. Other sources may go on sending. */
  sourceFailure: Thrown | undefined;
  /** For a failure's text: the events that the mailbox listens to, and what has become of its sources. */
  readonly events: unknown[] = [];
  readonly news: string[] = [];
  /** How many of the sources piped into it have ended. */
  endedSources = 0;
  hasCrashedSource = false;
  /** For each pipe that is in the middle of a line: the line so far, and the pipe's `map` option. */
  readonly unendedLines = new Map<object, { line: string; map: unknown }>();
  /** Failures from callbacks that the next receive is to report. */
  readonly unreported = new Set<Thrown>();
  readonly #readers = new Set<Reader>();
  #isStale = false;
  #isServing = false;

  constructor(
    /** What failures call the source. */
    readonly name: string,
    /** Fetches new messages, for a source that cannot announce them. */
    readonly poll?: () => void,
  ) {}

  /** Gives the pattern to use in place of a user's. It throws on one that no message of this source can match. */
  readPattern = (pattern: unknown): unknown => pattern;

  /** What failures call a message. */
  get noun(): string {
    return this.poll ? 'call' : 'message';
  }

  /** Notes what has become of a source. A socket that keeps failing says the same again and again, so only the latest stay. */
  tell(news: string): void {
    if (this.news.at(-1) !== news && this.news.push(news) > 10) this.news.shift();
  }

  add(message: unknown): void {
    this.list.add(message);
    this.#serveSoon();
  }

  join(reader: Reader): void {
    this.serve();
    this.#readers.add(reader);
    for (const failure of this.unreported) {
      this.unreported.delete(failure);
      return reader.fail(failure.error);
    }
    this.#whileServing(() => reader.advance());
  }

  leave(reader: Reader, hasPassed: boolean): void {
    if (!this.#readers.delete(reader) || !reader.finish(hasPassed)) return;
    for (const other of this.#readers) if (other.takes) other.rewind();
    this.#serveSoon();
  }

  /** Lets every receive examine what is new. */
  serve(): void {
    while (this.#isStale && !this.#isServing) {
      this.#isStale = false;
      this.#whileServing(() => {
        for (const reader of this.#readersInTurn()) reader.advance();
      });
    }
  }

  /** Fails the pending receives, and says whether there were any. */
  failPending(error: unknown): boolean {
    const pending = this.#readersInTurn().filter(({ failure }) => !failure);
    for (const reader of pending) reader.fail(error);
    return pending.length > 0;
  }

  wakeAll(): void {
    for (const reader of this.#readersInTurn()) reader.wakers.wakeAll();
  }

  /** Refutations go first: they must see what others take. */
  #readersInTurn(): Reader[] {
    return [...this.#readers].sort((a, b) => Number(a.takes) - Number(b.takes));
  }

  // A pattern is the user's code, and may send or receive.
  #whileServing(action: () => void): void {
    const wasServing = this.#isServing;
    this.#isServing = true;
    action();
    this.#isServing = wasServing;
  }

  // Patterns run after the sender's own code, never inside it.
  #serveSoon(): void {
    if (this.#isStale || this.#readers.size === 0) return;
    this.#isStale = true;
    void Promise.resolve().then(() => this.serve());
  }
}
