import { expectUtils } from './libraries.js';
import { hasMethod, isError, isObject, kindOf } from './values.js';

/** How much of a value a copy keeps. */
export interface Bounds {
  /** Values in all, nested ones included. */
  values: number;
  /** Characters of one string. */
  text: number;
  depth: number;
}

const SMALL: Bounds = { values: 50, text: 200, depth: 6 };

/** Cuts `text` to about `most` characters, and says so. */
export function shorten(text: string, most: number): string {
  if (text.length <= most) return text;
  const kept = text.slice(0, most).replace(/[\uD800-\uDBFF]$/, '');
  return `${kept}… (${text.length - kept.length} more characters)`;
}

class Copier {
  #left: number;
  /** The copies under way, by their originals, so that a cycle stays a cycle. */
  readonly #open = new Map<object, object>();

  constructor(private readonly bounds: Bounds) {
    this.#left = bounds.values;
  }

  copy(read: () => unknown): unknown {
    this.#left--;
    try {
      const value = read();
      if (typeof value === 'string') return shorten(value, this.bounds.text);
      return isObject(value) ? (this.#open.get(value) ?? this.#copyObject(value)) : value;
    } catch (error) {
      return `[threw${isError(error) ? ` ${error.name}: ${shorten(error.message, this.bounds.text)}` : ''}]`;
    }
  }

  #copyObject(value: Record<PropertyKey, unknown>): unknown {
    const kind = kindOf(value);
    if (isError(value) || kind === 'RegExp' || hasMethod(value, 'asymmetricMatch')) return value;
    if (kind === 'Date') return new Date(Number(value));
    if (typeof value.nodeType === 'number') return this.copy(() => value.outerHTML ?? value.nodeValue ?? kind);
    // A promise's own properties are Node's bookkeeping.
    if (kind === 'Promise' || this.#open.size >= this.bounds.depth) return `[${kind}]`;

    if (kind === 'Map') return this.#copyMap(value as unknown as Map<unknown, unknown>);
    if (kind === 'Set') {
      const copy = new Set();
      const set = value as unknown as Set<unknown>;
      return this.#fill(
        value,
        copy,
        set,
        set.size,
        (item) => copy.add(this.copy(() => item)),
        (rest) => copy.add(rest),
      );
    }
    if (Array.isArray(value)) return this.#copyList(value);
    if (kind === 'ArrayBuffer' || (ArrayBuffer.isView(value) && kind !== 'DataView')) {
      const items =
        kind === 'ArrayBuffer' ? new Uint8Array(value as unknown as ArrayBuffer) : (value as unknown as Uint8Array);
      return { type: value.constructor.name, data: this.#copyList(items) };
    }
    if (hasMethod(value, 'toJSON') && this.#left > 0) return this.copy(() => value.toJSON());
    return this.#copyFields(value);
  }

  #copyList(list: unknown[] | Uint8Array): unknown[] {
    const copy: unknown[] = [];
    const add = (index: number): unknown => copy.push(this.copy(() => list[index]));
    return this.#fill(list, copy, list.keys(), list.length, add, (rest) => copy.push(rest));
  }

  #copyMap(map: Map<unknown, unknown>): Map<unknown, unknown> {
    const copy = new Map();
    const add = ([key, item]: [unknown, unknown]): unknown =>
      copy.set(
        this.copy(() => key),
        this.copy(() => item),
      );
    return this.#fill(map, copy, map, map.size, add, (rest) => copy.set('…', rest));
  }

  #copyFields(value: Record<PropertyKey, unknown>): object {
    // It keeps the name of its class, and none of the class's behaviour.
    const { constructor } = value as { constructor?: unknown };
    const copy = Object.create({ constructor }) as object;
    const set = (key: PropertyKey, item: unknown): unknown =>
      Object.defineProperty(copy, key, { value: item, enumerable: true, writable: true, configurable: true });
    const symbols = Object.getOwnPropertySymbols(value);
    const keys = [
      ...Object.keys(value),
      ...symbols.filter((key) => Object.prototype.propertyIsEnumerable.call(value, key)),
    ];
    return this.#fill(
      value,
      copy,
      keys,
      keys.length,
      (key) =>
        set(
          key,
          this.copy(() => value[key]),
        ),
      (rest) => set('…', rest),
    );
  }

  #fill<Copy extends object, Item>(
    original: object,
    copy: Copy,
    items: Iterable<Item>,
    size: number,
    add: (item: Item) => unknown,
    addRest: (note: string) => unknown,
  ): Copy {
    this.#open.set(original, copy);
    let added = 0;
    for (const item of items) {
      if (this.#left <= 0) break;
      add(item);
      added++;
    }
    if (added < size) addRest(`… ${size - added} more`);
    this.#open.delete(original);
    return copy;
  }
}

/** A bounded, inert copy of `value` as it is now, which is safe to keep and to print. Never throws. */
export function copyOf(value: unknown, bounds = SMALL): unknown {
  if (typeof value === 'string') return shorten(value, bounds.text);
  return isObject(value) ? new Copier(bounds).copy(() => value) : value;
}

export function isSameCopy(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return Object.is(a, b);
  const { equals, iterableEquality } = expectUtils();
  const sameError = (x: unknown, y: unknown): boolean | undefined =>
    isError(x) && isError(y) ? x.message === y.message : undefined;
  return equals(a, b, [sameError, iterableEquality], true);
}
