import { read } from '../platform/kinds.js';

/** A run of attempts that saw the same thing. */
export interface HistoryEntry {
  /** Real milliseconds from the start of the wait to the first of them. */
  readonly at: number;
  readonly count: number;
  /** A bounded copy of the value as it was then, or the gist of an error's message. */
  readonly value: unknown;
}

export interface WaitFacts {
  timeout: number;
  elapsed: number;
  attempts: number;
  lastValue: unknown;
  history: readonly HistoryEntry[];
  /** The test's own timeout ended the wait, so it says nothing about the condition. */
  wasCutShort: boolean;
}

/** Marks our errors in a way that holds for every loaded copy of the package. */
const KIND = Symbol.for('expect-eventually.error');

type Kind = 'failed' | 'timed out' | 'cut short';

function kindOfError(value: unknown): Kind | undefined {
  return read(value, KIND) as Kind | undefined;
}

/** A wait that failed. Only a timeout has an exported class. */
export class WaitError extends Error {
  override name = 'WaitError';
  /** The time that the wait had, in milliseconds. */
  readonly timeout: number;
  /** The real time that it took, in milliseconds. */
  readonly elapsed: number;
  readonly attempts: number;
  // Users' values stay off the instance, as runners copy errors between processes and choke on some.
  readonly #facts: WaitFacts;

  constructor(message: string, facts: WaitFacts, options?: { cause?: unknown }) {
    super(message, options);
    this.timeout = facts.timeout;
    this.elapsed = facts.elapsed;
    this.attempts = facts.attempts;
    this.#facts = facts;
    Object.defineProperty(this, KIND, { value: 'failed', configurable: true });
  }

  /** The last value that the probe returned, or that a block's failed assertion received. */
  get lastValue(): unknown {
    return this.#facts.lastValue;
  }

  /** The first and the latest things seen, oldest first. */
  get history(): readonly HistoryEntry[] {
    return this.#facts.history;
  }

  /** What a reporter needs. The message has the cause's text already, so it is not given again. */
  toJSON(): object {
    return { name: this.name, message: this.message, stack: this.stack, cause: false };
  }
}

/**
 * What a wait rejects with when its time or its attempts run out.
 *
 * @example
 * if (error instanceof WaitTimeoutError) console.log(error.attempts, error.lastValue);
 */
export class WaitTimeoutError extends WaitError {
  override name = 'WaitTimeoutError';

  constructor(message: string, facts: WaitFacts, options?: { cause?: unknown }) {
    super(message, facts, options);
    Object.defineProperty(this, KIND, { value: facts.wasCutShort ? 'cut short' : 'timed out' });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // A subclass inherits this method, and has only its own instances.
    if (this !== WaitTimeoutError) return super[Symbol.hasInstance](value);
    return isWaitError(value) && kindOfError(value) !== 'failed';
  }
}

export function isWaitError(value: unknown): value is WaitError {
  return kindOfError(value) !== undefined;
}

/** True when a wait had all of its time and did not pass. */
export function isFullTimeout(value: unknown): value is WaitTimeoutError {
  return kindOfError(value) === 'timed out';
}

/** Adds a paragraph to an error's message, and to the copy of that in its stack. */
export function addNote(error: { message: string; stack?: string | undefined }, note: string): void {
  const { message, stack = '' } = error;
  const text = `${message}\n\n${note}`;
  error.stack = message && stack.includes(message) ? stack.replace(message, () => text) : `${note}\n\n${stack}`;
  error.message = text;
}
