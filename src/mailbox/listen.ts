import { builtin } from '../platform/builtin.js';
import { hasMethod } from '../platform/kinds.js';
import { wrongValue } from '../report/usage.js';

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

type Listener = (event: string, args: unknown[]) => void;

/** One pair of listeners serves every mailbox, or Node would warn of a leak where a test listens to many events. */
const watches = new WeakMap<object, { listeners: Set<Listener>; removers: (() => void)[] }>();

/** The names under which `close` and `error` can be heard on `target` without changing how it behaves. */
function harmlessNames(target: object): { close?: string; error?: string | symbol | undefined } {
  // On a window, a listener would hide uncaught errors from the runner.
  if (hasMethod(target, 'dispatchEvent')) return 'document' in target ? {} : { close: 'close', error: 'error' };
  // A hand-made target may keep only one listener.
  if (!hasMethod(target, 'listenerCount')) return {};
  // The error of Node's emitter counts as handled once it has a listener, except under this symbol.
  return {
    close: 'close',
    error: hasMethod(target, 'rawListeners') ? builtin('node:events')?.errorMonitor : undefined,
  };
}

/** Calls `listener` if `target` closes or has an error, until the result is called. */
export function watchCloseAndError(target: object, listener: Listener): () => void {
  const { listeners, removers } = watches.get(target) ?? { listeners: new Set(), removers: [] };
  watches.set(target, { listeners, removers });
  if (listeners.size === 0) {
    for (const [event, name] of Object.entries(harmlessNames(target))) {
      if (name) removers.push(addListener(target, name, (...args) => listeners.forEach((each) => each(event, args))));
    }
  }
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) for (const remove of removers.splice(0)) remove();
  };
}
