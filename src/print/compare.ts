import { isObject, kindOf } from '../platform/kinds.js';
import { Printed } from './printed.js';

// Looked up once, as in copy.ts.
const { isArray } = Array;
const { is, getPrototypeOf } = Object;
const { ownKeys } = Reflect;
const PLAIN = Object.prototype;

/** A copy's items, for the kinds whose state is not in fields. */
function itemsOf(copy: object): unknown[] | undefined {
  if (isArray(copy)) return copy as unknown[];
  if (getPrototypeOf(copy) === PLAIN) return undefined;
  if (copy instanceof Printed) return [copy.text, copy.source];
  if (copy instanceof Map || copy instanceof Set) return [...(copy as Iterable<unknown>)];
  if (copy instanceof Date) return [copy.getTime()];
  return kindOf(copy) === 'RegExp' ? [(copy as RegExp).toString()] : undefined;
}

/** Whether two copies read the same. A fresh closure of the same name is no change. */
export function isSameCopy(a: unknown, b: unknown, open: object[] = []): boolean {
  if (typeof a === 'function' && typeof b === 'function') return a.name === b.name;
  // An asymmetric matcher is kept, not copied.
  if (!isObject(a) || !isObject(b) || typeof a.asymmetricMatch === 'function') return is(a, b);
  // Two cycles are the same if they lead back to the same level.
  const level = open.indexOf(a);
  if (level >= 0) return open[level + 1] === b;
  if (a.constructor?.name !== b.constructor?.name) return false;

  open.push(a, b);
  const [items, others] = [itemsOf(a), itemsOf(b)];
  const keys = items ? [] : ownKeys(a);
  const isSame = items
    ? items.length === others?.length && items.every((item, i) => isSameCopy(item, others[i], open))
    : keys.length === ownKeys(b).length && keys.every((key) => key in b && isSameCopy(a[key], b[key], open));
  open.length -= 2;
  return isSame;
}
