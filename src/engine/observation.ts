import { readFailure } from '../assertions/failure-facts.js';
import { isWaitError } from '../errors/errors.js';
import { namedFields } from '../patterns/fields.js';
import { like } from '../patterns/like.js';
import { isError, isPlainObject, isThenable } from '../platform/kinds.js';

/** One thing that an attempt showed: a value, or a message and all that is behind it. */
export interface Observation {
  value: unknown;
  message?: string;
  /** The parts of the value that decide. */
  fields?: Record<string, unknown> | undefined;
  /** What it makes the wait's `lastValue`. */
  last?: unknown;
}

const STANDARD_FIELDS = new Set(['name', 'message', 'stack', 'operator']);

/** All that an error says, of which its gist is only a part. */
function storyOf(error: Error): unknown {
  // An inner wait's message has times in it, which always differ.
  if (isWaitError(error)) return error.lastValue;
  const { message, cause } = error;
  if (typeof message !== 'string') return message;
  const fields = Object.keys(error).flatMap((key) => {
    const value: unknown = Object.getOwnPropertyDescriptor(error, key)?.value;
    const isTold = typeof value === 'number' || (typeof value === 'string' && !STANDARD_FIELDS.has(key));
    return isTold ? `${key}: ${value}` : [];
  });
  return [message, ...fields, ...(isError(cause) ? [cause.message] : [])].join('\n');
}

/** What a failed assertion received, or else what the error says. */
export function observeError(error: unknown): Observation {
  if (!isError(error)) return typeof error === 'string' ? { value: error, message: error } : { value: error };
  const { received, expected, summary } = readFailure(error);
  const said = { value: storyOf(error), message: summary };
  if (!received) return said;
  const { value } = received;
  // A spy looks the same whatever its calls are.
  if (typeof value === 'function') return { ...said, last: value };
  // An instance may keep what was asserted on behind getters.
  const part = expected?.value;
  const isNamed = !isPlainObject(value) && !Array.isArray(value) && isPlainObject(part) && !isThenable(part);
  return { value, last: value, fields: isNamed ? namedFields([like(part)], value) : undefined };
}
