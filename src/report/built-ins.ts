import { hasMethod, isObject, read } from '../platform/kinds.js';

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
  const keys = new Set([...EVENT_GETTERS.filter((key) => key in value), ...Object.keys(value)]);
  return [...keys].filter((key) => key !== 'isTrusted');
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

/** What we use of a DOM node. */
interface DomNode {
  nodeType: number;
  nodeValue: string | null;
  localName: string;
  firstChild: DomNode | null;
  nextSibling: DomNode | null;
  value?: unknown;
  checked?: unknown;
  getAttributeNames(): string[];
  getAttribute(name: string): string | null;
}

const [ELEMENT, TEXT, COMMENT] = [1, 3, 8];
const CONTROLS = new Set(['input', 'select', 'textarea']);

export function isDomNode(value: object): value is DomNode {
  return 'nodeType' in value && typeof value.nodeType === 'number' && 'firstChild' in value;
}

/** For a failure whose subject is a node that will never change again, because the page has replaced it. */
export function noteIfDetached(value: unknown): string | undefined {
  if (!isObject(value) || !isDomNode(value) || read(value, 'isConnected') !== false) return undefined;
  return 'The element is not in the document. If the page has replaced it, query it again inside the wait.';
}

function attributesOf(element: DomNode, tag: string): string[] {
  const names = element.getAttributeNames();
  const print = (name: string): string => ` ${name}="${element.getAttribute(name)}"`;
  if (!CONTROLS.has(tag)) return names.map(print);
  // What was typed or ticked is in no attribute.
  const others = names.filter((name) => name !== 'value' && name !== 'checked').map(print);
  return [...others, element.value ? ` value="${element.value as string}"` : '', element.checked ? ' checked' : ''];
}

/** A node as HTML, for as long as `spend` allows. `outerHTML` would cost as much as the page is large. */
export function markupOf(node: DomNode, spend: (values: number) => boolean): string {
  const type = node.nodeType;
  if (type === TEXT) return node.nodeValue ?? '';
  if (type === COMMENT) return `<!--${node.nodeValue}-->`;
  const tag = type === ELEMENT && node.localName;
  const attributes = tag ? attributesOf(node, tag) : [];
  let inner = '';
  let child = node.firstChild;
  for (; child && spend(1); child = child.nextSibling) inner += markupOf(child, spend);
  if (child) inner += '…';
  if (attributes.length > 0) spend(attributes.length);
  return tag ? `<${tag}${attributes.join('')}>${inner}</${tag}>` : inner;
}
