import { currentMoment, type Moment } from '../fake-time/moment.js';

/** A message's place in a list. */
export interface Slot {
  message: unknown;
  /** Grows with the time of arrival. */
  readonly order: number;
  /** For the call of a spy, this is when a receive first saw it. */
  readonly arrival: Moment;
  /** `reserved`: a receive has found the message, and will take it if its wait passes. */
  state: 'free' | 'reserved' | 'taken';
  previous: Slot | undefined;
  next: Slot | undefined;
}

/** Messages in order of arrival. Adding one and taking any one both take constant time. */
export class MessageList {
  size = 0;
  #first: Slot | undefined;
  #last: Slot | undefined;
  /** How many messages have ever been added. */
  arrivals = 0;

  add(message: unknown): void {
    const [order, arrival] = [this.arrivals++, currentMoment()];
    const slot: Slot = { message, order, arrival, state: 'free', previous: this.#last, next: undefined };
    if (this.#last) this.#last.next = slot;
    else this.#first = slot;
    this.#last = slot;
    this.size++;
  }

  take(slot: Slot): void {
    if (slot.state === 'taken') return;
    if (slot.previous) slot.previous.next = slot.next;
    else this.#first = slot.next;
    if (slot.next) slot.next.previous = slot.previous;
    else this.#last = slot.previous;
    // Keep `previous`, so that `after` can get from a taken slot back into the list.
    slot.state = 'taken';
    slot.message = slot.next = undefined;
    this.size--;
  }

  clear(): void {
    for (let slot = this.#first; slot; slot = this.#first) {
      const { state, message } = slot;
      this.take(slot);
      // The receive that has reserved it may yet resolve with it.
      if (state === 'reserved') slot.message = message;
    }
  }

  /** The oldest message that arrived after `slot`, which may have been taken since. */
  after(slot: Slot | undefined): Slot | undefined {
    let anchor = slot;
    while (anchor?.state === 'taken') anchor = anchor.previous;
    return anchor ? anchor.next : this.#first;
  }

  /** The places of the latest `count` messages, oldest first. */
  latestSlots(count: number): Slot[] {
    const slots: Slot[] = [];
    for (let slot = this.#last; slot && slots.length < count; slot = slot.previous) slots.push(slot);
    return slots.reverse();
  }
}
