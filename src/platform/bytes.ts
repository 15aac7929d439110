import { builtin } from './builtin.js';
import { kindOf } from './kinds.js';

const { Buffer: NodeBuffer } = globalThis as Partial<typeof globalThis>;

/** Whether `value` is a `Buffer`, a typed array, a `DataView` or an `ArrayBuffer`, of any realm. */
export function isBytes(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return typeof value === 'object' && (ArrayBuffer.isView(value) || /^(Shared)?ArrayBuffer$/.test(kindOf(value)));
}

export function bytesOf(value: ArrayBufferView | ArrayBuffer): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** For two values of one kind. */
export function haveSameBytes(a: ArrayBufferView | ArrayBuffer, b: ArrayBufferView | ArrayBuffer): boolean {
  if (a.byteLength !== b.byteLength) return false;
  // NaN can be written in bytes in many ways.
  const isFloat = kindOf(a).startsWith('Float');
  const [x, y] = isFloat ? [a as Float64Array, b as Float64Array] : [bytesOf(a), bytesOf(b)];
  if (NodeBuffer && !isFloat) return NodeBuffer.compare(x as Uint8Array, y as Uint8Array) === 0;
  return x.every((item, i) => Object.is(item, y[i]));
}

export function createDecoder(): { decode(bytes?: Uint8Array, options?: { stream: boolean }): string } {
  // Jest's jsdom environment hides the global.
  return new (builtin('node:util') ?? globalThis).TextDecoder();
}

/** Bytes as UTF-8 text. Any other value stays as it is. */
export function decoded(value: unknown): unknown {
  return isBytes(value) ? createDecoder().decode(bytesOf(value)) : value;
}
