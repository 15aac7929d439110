import type { Wakers } from '../options/wake.js';
import type { DeadEnd, Thrown } from '../patterns/judgement.js';
import { type Message, MessageList } from './message-list.js';
import { findOwners, haveEnded } from './owners.js';
import { Snapshot } from './snapshot.js';

const MOST_REMEMBERED = 5;

/** What a queue needs of a receive's search. */
interface Search {
  readonly wanted: { isRefutation: boolean; isExact: boolean };
  readonly found: Message[] | undefined;
  readonly failure: Thrown | undefined;
  readonly wakers: Wakers;
  readonly isOpen: boolean;
  examine(message: Message): void;
  fail(error: unknown): void;
  release(): Message[];
}

/** The messages of a mailbox or a spy, and the receives that wait for them. The oldest receive is served first. */
export class Queue {
  readonly list = new MessageList();
  closed: DeadEnd | undefined;
  /** It went past its limit, which fails every receive. */
  overflow: Thrown | undefined;
  /** The error of a pipe or a `map`. It fails each receive that finds no match. Other sources may go on sending. */
  sourceFailure: Thrown | undefined;
  /** Failures from callbacks that the next receive is to report. */
  readonly unreported = new Set<Thrown>();
  /** What each listener listens to, and for each pipe of lines, the line so far and the pipe's `map` option. */
  readonly sources = new Set<{ event?: unknown; line?: () => string; map?: unknown }>();
  /** For a failure's text: the latest messages that were received, and what has become of the sources. */
  received: Message[] = [];
  readonly sourceNotes: string[] = [];
  hasCrashedSource = false;
  /** A stub tells of its requests itself. */
  isOfStub = false;
  readonly #searches = new Set<Search>();
  /** Of those, the ones that are in line for a message, and the ones that see every message. */
  readonly #takers = new Set<Search>();
  readonly #watchers = new Set<Search>();
  /** The latest message that has been offered to them. */
  #served: Message | undefined;
  #isServing = false;

  constructor(
    /** What failures call the source. */
    readonly name: string,
    /** Fetches the new calls of a spy, which cannot announce them. */
    readonly poll?: () => void,
  ) {}

  /** Gives the pattern to use in place of a user's. It throws on one that no message of this source can match. */
  readPattern = (pattern: unknown): unknown => pattern;

  /** What failures call a message. */
  get noun(): string {
    return this.poll ? 'call' : 'message';
  }

  /** A socket that keeps failing says the same again and again, so only the latest notes stay. */
  note(text: string): void {
    if (this.sourceNotes.at(-1) !== text && this.sourceNotes.push(text) > 10) this.sourceNotes.shift();
  }

  /** A spy's record is the runner's, so its calls are not copied, and do not go with their test. */
  add(value: unknown): void {
    this.list.add(new Snapshot(value, !this.poll), this.poll ? [] : findOwners(this));
    this.#serveSoon();
  }

  drop(isDropped: (message: Message) => boolean = () => true): void {
    // A refutation that is running must still see what was sent a moment ago.
    this.serve();
    this.received = this.received.filter((message) => !isDropped(message));
    for (const message of this.list.latest().filter(isDropped)) {
      const holder = message.holder as Search | undefined;
      this.list.remove(message);
      if (holder && !holder.found && !holder.wanted.isExact) this.#restartFrom(holder);
    }
  }

  dropOutdated(): void {
    this.drop(({ owners }) => haveEnded(owners));
  }

  /** Shows a new receive the messages that are there, and puts it last in line for later ones. */
  join(search: Search): void {
    this.serve();
    const [failure] = this.unreported;
    if (failure && this.unreported.delete(failure)) search.fail(failure.error);
    for (let message = this.list.after(); message && search.isOpen; message = this.list.after(message)) {
      search.examine(message);
    }
    const { isRefutation, isExact } = search.wanted;
    this.#searches.add(search);
    if (!isRefutation) this.#takers.add(search);
    if (isRefutation || isExact) this.#watchers.add(search);
  }

  /** A receive that has passed takes the messages that it holds. Any other gives them back, to the receives behind it. */
  leave(search: Search, hasPassed: boolean): void {
    const held = search.release();
    if (hasPassed) {
      for (const message of held) this.list.remove(message);
      this.received = [...this.received, ...held].slice(-MOST_REMEMBERED);
    } else if (held.length > 0) this.#restartFrom(search);
    for (const group of [this.#searches, this.#takers, this.#watchers]) group.delete(search);
  }

  /** Offers each new message to one receive after another until one holds it, and then shows it to those that watch. */
  serve(): void {
    // A pattern is the user's code, and may itself send or receive.
    if (this.#isServing) return;
    this.#isServing = true;
    for (let message; (message = this.list.after(this.#served));) {
      this.#served = message;
      for (const taker of this.#takers) {
        if (message.holder) break;
        taker.examine(message);
        if (!taker.isOpen) this.#takers.delete(taker);
      }
      for (const watcher of this.#watchers) watcher.examine(message);
    }
    this.#served = this.list.last;
    this.#isServing = false;
  }

  /** Fails the pending receives, and says whether there were any. */
  failPending(error: unknown): boolean {
    const pending = [...this.#searches].filter(({ failure }) => !failure);
    for (const search of pending) search.fail(error);
    return pending.length > 0;
  }

  wakeAll(): void {
    for (const { wakers } of this.#searches) wakers.wakeAll();
  }

  /** The receives from `first` on may have been denied a message that is free now, so they start again. */
  #restartFrom(first: Search): void {
    const line = [...this.#searches];
    for (const search of line.slice(line.indexOf(first))) {
      if (search.isOpen && !search.found && !search.wanted.isRefutation) search.release();
    }
    this.#served = undefined;
    this.#serveSoon();
  }

  /** Patterns run after the sender's own code, never inside it. */
  #serveSoon(): void {
    if (this.#searches.size > 0) void Promise.resolve().then(() => this.serve());
  }
}
