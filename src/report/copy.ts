import { originals } from '../platform/builtin.js';
import { hasMethod, isError, isObject, kindOf } from '../platform/kinds.js';
import { callsOf } from '../platform/spies.js';
import { standInForVue } from '../platform/vue.js';
import { fieldsOfBuiltIn, hidesState, isDomNode, markupOf, textIn } from './built-ins.js';

/** A text that stands for a value in a report. */
export class Printed {
  // The one mark by which our printer and both runners' diffs take a text as it is.
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');

  constructor(
    readonly text: string,
    /** `'markup'`, the name of the class whose bytes it decodes, or nothing. */
    readonly source = '',
  ) {}

  toAsymmetricMatcher(): string {
    const { source, text } = this;
    return source === '' || source === 'markup' ? text : `${source} "${text.replace(/["\\]/g, '\\$&')}"`;
  }
}

/** The text of a string, or of what stands for a value. */
export function textOf(copy: unknown): string | undefined {
  return typeof copy === 'string' ? copy : copy instanceof Printed ? copy.text : undefined;
}

/** How much of a value a copy keeps, and in what form. */
export interface Style {
  /** Values in all, nested ones included. */
  values: number;
  depth: number;
  /** How many of its last items a list keeps when it is cut. */
  tail: number;
  /** What is kept of one string. */
  text: (text: string) => string;
  /** `'data'` keeps a value's structure; `'reading'` puts in its place what people know it by. */
  purpose: 'data' | 'reading';
}

export const BRIEF: Style = { values: 50, depth: 6, tail: 2, text: (text) => shorten(text, 200), purpose: 'reading' };

/** Why a copy is not all of its value. */
export type Gap = 'size' | 'hidden state';

/** An object with a function under this key is printed as the text that it returns. */
export const PRINT = Symbol.for('expect-eventually.print');

/** Marks the copies that are printed with the name of their class, as their fields alone would not say what they are. */
export const NAMED = Symbol('named');

const MOST_BYTES = 64 * 1024;
/** The values that are kept back for each later field, so that a long list does not crowd it out. */
const FIELD_RESERVE = 10;
const MAPS = new Set(['Map', 'Headers', 'URLSearchParams', 'FormData']);
const LISTS = new Set(['NodeList', 'HTMLCollection', 'DOMTokenList']);

// Looked up once: in Jest's sandbox each use of a global costs more than copying a field.
const { isArray } = Array;
const { create, defineProperty, getOwnPropertyDescriptor, getOwnPropertySymbols, keys: keysOf } = Object;
const { min } = Math;

type Fields = Record<PropertyKey, unknown>;

/** The sizes of the originals of the copies that were cut. Such a copy ends in a note. */
export const fullSizes = new WeakMap<object, number>();
const prototypes = new WeakMap<object, object>();

/** Cuts `text` to about `most` characters from its start and its end, and says so. */
export function shorten(text: string, most: number): string {
  // The note takes room too.
  if (text.length <= most + 25) return text;
  const head = text.slice(0, most / 2).replace(/[\uD800-\uDBFF]$/, '');
  const tail = text.slice(-most / 2).replace(/^[\uDC00-\uDFFF]/, '');
  return [head, `… (${text.length - head.length - tail.length} more characters) …`, tail].join('');
}

/** An empty object with the name of a class, and none of the class's behaviour. */
function blankOf(constructor: unknown, isNamed: boolean): Fields {
  if (typeof constructor !== 'function' || constructor.name === 'Object') return {};
  if (!prototypes.has(constructor)) prototypes.set(constructor, { constructor, [NAMED]: isNamed });
  return create(prototypes.get(constructor) ?? null) as Fields;
}

/** Makes one bounded, inert copy of a value as it is now, which is safe to keep and to print. */
export class Copier {
  gap: Gap | undefined;
  #left: number;
  /** The originals under way and their copies, so that a cycle stays a cycle. */
  readonly #originals: object[] = [];
  readonly #copies: object[] = [];

  constructor(
    private readonly style: Style,
    /** Remembers the keys of objects that are too wide to list at each attempt. */
    private readonly wide?: WeakMap<object, PropertyKey[]>,
  ) {
    this.#left = style.values;
  }

  /** Never throws. */
  copy(value: unknown): unknown {
    return this.#copyAt([value], 0);
  }

  #copyAt(owner: object, key: PropertyKey): unknown {
    this.#left--;
    try {
      const value = (owner as Fields)[key];
      if (typeof value === 'string') return this.style.text(value);
      if (typeof value === 'function') return this.#present(value, 'Function') ?? value;
      return isObject(value) ? (this.#copies[this.#originals.indexOf(value)] ?? this.#copyObject(value)) : value;
    } catch (error) {
      return `[threw${isError(error) ? ` ${error.name}: ${shorten(error.message, 200)}` : ''}]`;
    }
  }

  #copyObject(value: Fields): unknown {
    const standIn = standInForVue(value);
    if (standIn !== undefined) return this.copy(standIn);
    const isInstance = value.constructor?.name !== 'Object';
    const kind = isArray(value) ? 'Array' : isInstance ? kindOf(value) : 'Object';
    const presented = this.#present(value, kind);
    if (presented) return presented;
    if (kind === 'RegExp' || hasMethod(value, 'asymmetricMatch')) return value;
    if (kind === 'Date') return new (originals().Date)(Number(value));
    if (isDomNode(value)) return this.#text(markupOf(value, this.#spend), 'markup');
    // A promise's own properties are Node's bookkeeping.
    if (kind === 'Promise' || this.#originals.length >= this.style.depth) {
      this.gap ??= kind === 'Promise' ? 'hidden state' : 'size';
      return `[${kind}]`;
    }

    if (kind === 'Array' || LISTS.has(kind)) return this.#copyList(value as unknown as unknown[]);
    if (kind === 'Set' || MAPS.has(kind)) return this.#copyCollection(value, kind);
    if (isInstance) {
      if (isError(value)) return this.#copyError(value);
      if (kind === 'ArrayBuffer' || ArrayBuffer.isView(value)) return this.#copyBytes(value, kind);
      const fields = fieldsOfBuiltIn(value, kind);
      if (fields) return this.#copyFields(value, fields, true);
    }
    if (hasMethod(value, 'toJSON') && this.#left > 0) return this.copy(value.toJSON());
    const keys = this.#keysOf(value);
    if (isInstance && hidesState(value, keys.length)) this.gap ??= 'hidden state';
    return this.#copyFields(value, keys);
  }

  /** What is known by a name or by a text of its own. */
  #present(value: object, kind: string): unknown {
    if (this.style.purpose === 'data') return undefined;
    if (value instanceof Printed) return this.#text(value.text, value.source);
    const text = hasMethod(value, PRINT) && value[PRINT]();
    if (typeof text === 'string') return this.#text(text);
    const name = kind === 'Function' && callsOf(value)?.name;
    return name ? this.#text(`[Function ${name}]`) : undefined;
  }

  #text(text: string, source?: string): unknown {
    const kept = this.style.text(text);
    return this.style.purpose === 'data' ? kept : new Printed(kept, source);
  }

  readonly #spend = (values: number): boolean => {
    if (this.#left <= 0) this.gap = 'size';
    this.#left -= values;
    return this.#left + values > 0;
  };

  #keysOf(value: Fields): PropertyKey[] {
    const known = this.wide?.get(value);
    if (known) {
      this.gap = 'size';
      return known;
    }
    const keys: PropertyKey[] = keysOf(value);
    for (const key of getOwnPropertySymbols(value)) {
      if (getOwnPropertyDescriptor(value, key)?.enumerable) keys.push(key);
    }
    if (keys.length > 2000) this.wide?.set(value, keys);
    return keys;
  }

  #copyError(error: Error & Fields): unknown {
    if (this.style.purpose === 'data') return error;
    const keys = new Set([...keysOf(error), ...(error.cause === undefined ? [] : ['cause'])]);
    if (keys.size === 0) return this.#text(`[${error.name}: ${error.message}]`);
    keys.delete('stack');
    return this.#copyFields(error, [...keys.add('message')], true);
  }

  #copyBytes(value: object, kind: string): unknown {
    const { buffer = value as ArrayBuffer, byteOffset, byteLength } = value as Partial<DataView>;
    const isRaw = kind === 'ArrayBuffer' || kind === 'DataView';
    const items = isRaw ? new Uint8Array(buffer, byteOffset, byteLength) : (value as Uint8Array);
    const type = value.constructor.name;
    const text = this.style.purpose === 'reading' && (isRaw || kind === 'Uint8Array') && textIn(items, MOST_BYTES);
    if (typeof text !== 'string') return { type, data: this.#copyList(items) };
    this.#left -= min(items.length, MOST_BYTES) >> 6;
    if (items.length > MOST_BYTES) this.gap = 'size';
    return this.#text(text, type);
  }

  #copyList(list: ArrayLike<unknown>): unknown[] {
    const copy = this.#open(list, [] as unknown[]);
    const { length } = list;
    let index = 0;
    while (index < length && this.#left > 0) copy.push(this.#copyAt(list, index++));
    const tail = min(this.style.tail, length - index);
    const note = this.#note(copy, length, index + tail);
    if (note) copy.push(note);
    for (index = length - tail; index < length; index++) {
      copy.push(new Copier({ ...this.style, values: FIELD_RESERVE, tail: 0 }, this.wide).#copyAt(list, index));
    }
    return this.#close(copy);
  }

  #copyCollection(value: object, kind: string): unknown {
    const copy = this.#open(value, kind === 'Set' ? new Set() : new Map());
    const items = value as Iterable<unknown> & { size?: number };
    let count = 0;
    for (const item of items) {
      if (this.#left <= 0) break;
      if ('add' in copy) copy.add(this.copy(item));
      else copy.set(this.#copyAt(item as object, 0), this.#copyAt(item as object, 1));
      count++;
    }
    const note = this.#note(copy, items.size ?? [...items].length, count);
    if (note) void ('add' in copy ? copy.add(note) : copy.set('…', note));
    return this.#close(copy);
  }

  #copyFields(value: Fields, keys: PropertyKey[], isNamed = false): object {
    const copy = this.#open(value, blankOf(value.constructor, isNamed));
    let count = 0;
    for (const key of keys) {
      if (this.#left <= 0) break;
      const reserve = min((keys.length - ++count) * FIELD_RESERVE, this.#left >> 1);
      this.#left -= reserve;
      const item = this.#copyAt(value, key);
      this.#left += reserve;
      if (key === '__proto__') defineProperty(copy, key, { value: item, enumerable: true });
      else copy[key] = item;
    }
    const note = this.#note(copy, keys.length, count);
    if (note) copy['…'] = note;
    return this.#close(copy);
  }

  #open<Copy extends object>(original: object, copy: Copy): Copy {
    this.#originals.push(original);
    this.#copies.push(copy);
    return copy;
  }

  #close<Copy>(copy: Copy): Copy {
    this.#originals.pop();
    this.#copies.pop();
    return copy;
  }

  /** The note for a copy that has kept less than all. */
  #note(copy: object, size: number, kept: number): string | undefined {
    if (kept >= size) return undefined;
    this.gap = 'size';
    fullSizes.set(copy, size);
    return `… ${size - kept} more`;
  }
}

/** A bounded, inert copy of `value`. Never throws. */
export function copyOf(value: unknown, style = BRIEF): unknown {
  return new Copier(style).copy(value);
}
