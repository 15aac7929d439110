import { wrongValue } from '../errors/usage.js';
import { hasMethod } from '../platform/kinds.js';

const METHODS = [
  ['on', 'off'],
  ['addListener', 'removeListener'],
  ['addEventListener', 'removeEventListener'],
] as const;

/** Calls `listener` on each event of an `EventEmitter` or `EventTarget`, until the result is called. */
export function addListener(target: unknown, event: unknown, listener: (...args: unknown[]) => void): () => void {
  if (typeof event !== 'string' && typeof event !== 'symbol') {
    throw wrongValue('The event', 'a string or a symbol', event);
  }
  for (const [add, remove] of METHODS) {
    if (!hasMethod(target, add) || !hasMethod(target, remove)) continue;
    target[add](event, listener);
    return () => void target[remove](event, listener);
  }
  throw wrongValue('The target', 'an EventEmitter or an EventTarget', target);
}
