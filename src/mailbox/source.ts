import { isOptionsLike } from '../options/misplaced.js';
import { SUBSCRIBE } from '../options/wake.js';
import { asArgumentList } from '../patterns/near-miss.js';
import { isLike } from '../patterns/parts.js';
import { hasMethod, isObject, isThenable } from '../platform/kinds.js';
import { releaseKey, shared } from '../platform/shared.js';
import { callsOf, type SpyCalls } from '../platform/spies.js';
import { printBriefly } from '../report/print.js';
import { misuse, wrongValue } from '../report/usage.js';
import { Queue } from './queue.js';

/** The key under which a mailbox keeps its queue. */
export const QUEUE = releaseKey('queue');

const SPIES = 'a spy of Jest, Vitest, Sinon or node:test';

const spyQueues = shared('spy-queues', () => new WeakMap<object, Queue>());

function readCalls(spy: unknown): SpyCalls {
  const calls = callsOf(spy);
  if (!calls) throw wrongValue('The subject', SPIES, spy);
  return calls;
}

/** The argument arrays of a spy's calls so far. Refuses anything but a spy. */
export function argumentsOfCalls(spy: unknown): unknown[][] {
  const calls = readCalls(spy);
  return calls.records.map((record) => calls.argumentsOf(record));
}

/** What failures call a spy. */
export function nameOfSpy(spy: unknown): string {
  const { name } = readCalls(spy);
  return name === undefined ? 'the spy' : `the spy ${printBriefly(name)}`;
}

/** Refuses a pattern that no argument array can match, since a refutation would always pass with it. */
function requireCallPattern(pattern: unknown): unknown {
  const mayMatch = isLike(pattern)
    ? Object.keys(pattern.part as object).every((key) => /^(\d+|length)$/.test(key))
    : pattern === undefined ||
      typeof pattern === 'function' ||
      Array.isArray(pattern) ||
      hasMethod(pattern, 'asymmetricMatch');
  if (mayMatch || isThenable(pattern)) return pattern;
  const advice = `For a call with one argument, use the pattern [${printBriefly(pattern)}].`;
  const order = isOptionsLike(pattern) ? ' Options go after the pattern.' : '';
  throw misuse(`A spy's messages are argument arrays. ${advice}${order}`);
}

/** A receive must not change the spy's own record, so it takes calls from a copy in a queue. */
function createSpyQueue(spy: object): Queue {
  let count = 0;
  let latest: unknown;
  const queue = new Queue(nameOfSpy(spy), () => {
    const calls = readCalls(spy);
    const wasCleared = count > 0 && calls.records[count - 1] !== latest;
    if (wasCleared) {
      queue.drop();
      count = 0;
    }
    for (; count < calls.records.length; count++) {
      latest = calls.records[count];
      queue.add(asArgumentList([...calls.argumentsOf(latest)]));
    }
  });
  queue.readPattern = requireCallPattern;
  return queue;
}

/** The queue of a mailbox or a spy. Refuses anything else. */
export function queueOf(source: unknown): Queue {
  if (isObject(source) && QUEUE in source) return source[QUEUE] as Queue;
  if (isObject(source) && SUBSCRIBE in source && hasMethod(source, 'send')) {
    throw misuse('This mailbox comes from another installed release of expect-eventually. Install only one.');
  }
  if (hasMethod(source, 'on') || hasMethod(source, 'addEventListener')) {
    throw misuse('An emitter is no source. Make a mailbox with createMailbox(), and call its listen(emitter, event).');
  }
  if (!callsOf(source)) throw wrongValue('The source', `a mailbox or ${SPIES}`, source);
  const spy = source as object;
  const queue = spyQueues.get(spy) ?? createSpyQueue(spy);
  spyQueues.set(spy, queue);
  return queue;
}
