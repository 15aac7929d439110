import { hasMethod } from '../platform/kinds.js';

/** The platform's classes keep their state behind getters. These are the ones worth reading. */
const GETTERS = new Map([
  ['Response', ['status', 'url']],
  ['Request', ['method', 'url']],
  ['AbortSignal', ['aborted', 'reason']],
  ['WebSocket', ['readyState', 'url']],
  ['Blob', ['size', 'type']],
  ['File', ['name', 'size', 'type']],
]);
const EVENT_GETTERS = ['type', 'data', 'detail', 'code', 'reason', 'key', 'message'];

/** The fields that say what an object of the platform is, if it is one. */
export function fieldsOfBuiltIn(value: Record<PropertyKey, unknown>, kind: string): string[] | undefined {
  if (!hasMethod(value, 'stopImmediatePropagation')) return GETTERS.get(kind);
  return [...new Set([...EVENT_GETTERS.filter((key) => key in value), ...Object.keys(value)])].filter(
    (key) => key !== 'isTrusted',
  );
}

/** Whether an instance has state that its fields do not show: it has none, or its class has getters. */
export function hidesState(value: object, fieldCount: number): boolean {
  let prototype = Object.getPrototypeOf(value) as object | null;
  for (; prototype && Object.getPrototypeOf(prototype); prototype = Object.getPrototypeOf(prototype) as object) {
    if (fieldCount === 0 || hasGetter(prototype)) return true;
  }
  return false;
}

const withGetters = new WeakMap<object, boolean>();

function hasGetter(prototype: object): boolean {
  const answer =
    withGetters.get(prototype) ?? Object.values(Object.getOwnPropertyDescriptors(prototype)).some((it) => 'get' in it);
  withGetters.set(prototype, answer);
  return answer;
}

// eslint-disable-next-line no-control-regex -- text has no control characters but white space and terminal codes
const BINARY = /[\u0000-\u0007\u000e-\u001a\u001c-\u001f\ufffd]/;

function decode(bytes: Uint8Array): string {
  // Jest's jsdom has no TextDecoder, and a browser has no Buffer.
  return typeof Buffer === 'function' ? Buffer.from(bytes).toString() : new TextDecoder().decode(bytes);
}

/** The text in `bytes`, if it is text. Of more than `most` bytes, the start and the end. */
export function textIn(bytes: Uint8Array, most: number): string | undefined {
  const text =
    bytes.length <= most
      ? decode(bytes)
      : [
          decode(bytes.subarray(0, most / 2)).replace(/\ufffd$/, ''),
          decode(bytes.subarray(-most / 2)).replace(/^\ufffd{1,3}/, ''),
        ].join(`… (${bytes.length - most} more bytes) …`);
  return BINARY.test(text) ? undefined : text;
}
