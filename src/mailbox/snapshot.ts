import { asArgumentList, isArgumentList } from '../patterns/near-miss.js';
import { isObject, isPlainObject } from '../platform/kinds.js';
import { misuse } from '../report/usage.js';

/** The fields and items that one send copies, those nearest to the top first. The rest is kept by reference. */
const MOST_COPIED = 10_000;
const TOO_LARGE = 'A list in this message was too large to copy, and has changed since it was sent. Send a copy of it.';

// Looked up once: in Jest's sandbox each use of a global costs more than copying a field.
const { isArray } = Array;
const { create, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, is } = Object;
const { ownKeys } = Reflect;

/** Objects with so many keys that even listing them at each send would cost too much. */
const tooWide = new WeakSet<object>();

/** Stands for a list that is too large to copy. Once its length has changed, a pattern that reads it gets no verdict. */
function guarded(list: unknown[], length: number): unknown[] {
  const get = (_: unknown, key: PropertyKey): unknown => {
    if (list.length !== length) throw misuse(TOO_LARGE, Error);
    return Reflect.get(list, key);
  };
  return new Proxy<unknown[]>(list, { get });
}

/** A message, and a copy of its plain objects and arrays as they were when it was sent. */
export class Snapshot {
  readonly copy: unknown;
  /** False if a part was too large to copy. */
  isWhole = true;
  /** Every key and value that was read, in order. A later snapshot reads the same unless the message has changed. */
  readonly #read: unknown[] = [];
  #left = MOST_COPIED;

  constructor(
    readonly original: unknown,
    isCopied = true,
  ) {
    this.copy = original;
    try {
      if (isCopied && isObject(original)) this.copy = this.#copyAll();
    } catch {
      // A send must not throw, but a proxy may, as a draft of Immer does once it is revoked.
    }
  }

  get hasChanged(): boolean {
    const now = this.copy === this.original ? this.#read : new Snapshot(this.original).#read;
    return now.length !== this.#read.length || now.some((item, i) => !is(item, this.#read[i]));
  }

  /** The message as it was sent. That is the very object unless it has changed, so that `===` works on it. */
  get asSent(): unknown {
    return this.hasChanged ? this.copy : this.original;
  }

  /** What to give to a pattern. Only a function can tell the copy from the original. */
  valueFor(pattern: unknown): unknown {
    return typeof pattern === 'function' ? this.asSent : this.copy;
  }

  #copyAll(): unknown {
    const parts = new Map<object, { copy: object; keys: PropertyKey[] }>();
    const copyOf = (value: unknown): unknown => {
      if (!(isArray(value) ? isArray(getPrototypeOf(value)) : isPlainObject(value))) return value;
      if (!parts.has(value as object)) parts.set(value as object, this.#startCopy(value as object));
      return parts.get(value as object)?.copy;
    };
    const root = copyOf(this.original);
    // The map grows as this loop goes. Descriptors are copied, so that a getter stays a getter and is not called.
    for (const [part, { copy, keys }] of parts) {
      for (const key of keys) {
        const field = getOwnPropertyDescriptor(part, key) ?? {};
        this.#read.push(key, field.value);
        if (isObject(field.value)) field.value = copyOf(field.value);
        // Assigning is quicker.
        const isOrdinary = field.writable && field.enumerable && key !== '__proto__';
        if (isOrdinary) (copy as Record<PropertyKey, unknown>)[key] = field.value;
        else defineProperty(copy, key, field);
      }
    }
    return root;
  }

  /** An empty copy and the keys to fill it with, or else a stand-in for what is too large. */
  #startCopy(part: object): { copy: object; keys: PropertyKey[] } {
    const keys = (isArray(part) ? part.length >= this.#left : tooWide.has(part)) ? undefined : ownKeys(part);
    if (keys && keys.length <= this.#left) {
      this.#left -= keys.length;
      if (!isArray(part)) return { copy: create(getPrototypeOf(part) as object | null) as object, keys };
      return { copy: isArgumentList(part) ? asArgumentList([]) : [], keys };
    }
    this.isWhole = false;
    if (keys && keys.length > MOST_COPIED) tooWide.add(part);
    if (isArray(part)) this.#read.push(part.length);
    return { copy: isArray(part) ? guarded(part, part.length) : part, keys: [] };
  }
}
