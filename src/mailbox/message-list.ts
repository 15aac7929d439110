import { currentMoment, type Moment } from '../fake-time/moment.js';
import type { TestScope } from '../scope/test-scope.js';
import type { Snapshot } from './snapshot.js';

export interface Message {
  readonly content: Snapshot;
  /** Grows with the time of arrival. */
  readonly order: number;
  /** For the call of a spy, this is when a receive first saw it. */
  readonly arrival: Moment;
  readonly owners: TestScope[];
  /** The search that will take it, if its receive passes. */
  holder?: object | undefined;
  isRemoved?: boolean;
  previous?: Message | undefined;
  next?: Message | undefined;
}

/** Messages in order of arrival. Adding one and removing any one both take constant time. */
export class MessageList {
  size = 0;
  /** How many messages have ever been added. */
  arrivals = 0;
  last: Message | undefined;
  #first: Message | undefined;

  add(content: Snapshot, owners: TestScope[]): void {
    const message: Message = { content, owners, order: this.arrivals++, arrival: currentMoment(), previous: this.last };
    if (this.last) this.last.next = message;
    else this.#first = message;
    this.last = message;
    this.size++;
  }

  remove(message: Message): void {
    if (message.isRemoved) return;
    if (message.previous) message.previous.next = message.next;
    else this.#first = message.next;
    if (message.next) message.next.previous = message.previous;
    else this.last = message.previous;
    // Keep `previous`, so that `after` can get from a removed message back into the list.
    message.isRemoved = true;
    message.next = undefined;
    this.size--;
  }

  /** The oldest message that arrived after `message`, or the oldest of all. */
  after(message?: Message): Message | undefined {
    let anchor = message;
    while (anchor?.isRemoved) anchor = anchor.previous;
    return anchor ? anchor.next : this.#first;
  }

  /** The latest `count` messages, oldest first. */
  latest(count = Infinity): Message[] {
    const messages: Message[] = [];
    for (let message = this.last; message && messages.length < count; message = message.previous) {
      messages.push(message);
    }
    return messages.reverse();
  }
}
