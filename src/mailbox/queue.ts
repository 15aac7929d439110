import { MessageList } from './message-list.js';
import type { Search } from './search.js';

/** The messages of one source, and the receives that wait for them. The oldest receive is served first. */
export class Queue {
  readonly list = new MessageList();
  /** Set once no message can come any more. */
  closed: { reason: unknown } | undefined;
  /** The error of a pipe or a `map`. It fails each receive that finds no match among the messages. */
  sourceFailure: { error: unknown } | undefined;
  /**
   * The queue is closed, but a monitored process is about to exit.
   * Receives wait for its exit code before they fail.
   */
  isAwaitingExit = false;
  /** For a failure's text: the events that the mailbox listens to, and how its monitored processes ended. */
  readonly events: unknown[] = [];
  readonly exits: string[] = [];
  /** How many of the sources piped into it have ended. */
  endedSources = 0;
  /** Set when the mailbox goes past its limit. It fails every receive. */
  overflow: Error | undefined;
  /** Failures from callbacks that the next receive is to report. */
  readonly unreported = new Set<{ error: unknown }>();
  readonly #receives = new Set<Search>();
  readonly #refutations = new Set<Search>();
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

  add(message: unknown): void {
    this.list.add(message);
    this.#serveSoon();
  }

  join(search: Search): void {
    this.poll?.();
    this.serve();
    (search.request.takes ? this.#receives : this.#refutations).add(search);
    for (const failure of this.unreported) {
      this.unreported.delete(failure);
      return search.fail(failure.error);
    }
    this.#whileServing(() => search.advance(this.list));
  }

  leave(search: Search, hasPassed: boolean): void {
    this.#receives.delete(search);
    this.#refutations.delete(search);
    if (!search.finish(this.list, hasPassed)) return;
    for (const other of this.#receives) other.rewind();
    this.#serveSoon();
  }

  /** Lets every receive examine what is new. Refutations go first: they must see what others take. */
  serve(): void {
    while (this.#isStale && !this.#isServing) {
      this.#isStale = false;
      this.#whileServing(() => {
        for (const search of this.#searches()) search.advance(this.list);
      });
    }
  }

  /** Fails the pending receives, and says whether there were any. */
  failPending(error: unknown): boolean {
    const pending = this.#searches().filter(({ failure }) => !failure);
    for (const search of pending) search.fail(error);
    return pending.length > 0;
  }

  wakeAll(): void {
    for (const search of this.#searches()) search.wakers.wakeAll();
  }

  #searches(): Search[] {
    return [...this.#refutations, ...this.#receives];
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
    if (this.#isStale || this.#receives.size + this.#refutations.size === 0) return;
    this.#isStale = true;
    void Promise.resolve().then(() => this.serve());
  }
}
