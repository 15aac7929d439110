import { isObject, read } from '../platform/kinds.js';

/** What we use of a DOM node. */
export interface DomNode {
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
