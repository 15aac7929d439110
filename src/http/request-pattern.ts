import { misuse, wrongValue } from '../errors/usage.js';
import { hasMethod, isObject, isPlainObject } from '../platform/kinds.js';

const ALWAYS_THERE = ['method', 'path', 'params', 'query', 'headers', 'body', 'text'];
const FIELDS = [...ALWAYS_THERE, 'json', 'form', 'signal'];

/** Refuses a pattern that no request could match. With `times: 0` it would forbid nothing, and the test would pass. */
export function requireRequestPattern(pattern: unknown): void {
  if (typeof pattern === 'function') return;
  const isMatcher = hasMethod(pattern, 'asymmetricMatch');
  if (!isMatcher && !(isPlainObject(pattern) && ALWAYS_THERE.every((name) => name in pattern))) {
    const accepted = 'like(…) with some fields of a request, such as like({ json: { id: 1 } }), or a function';
    throw wrongValue('Option "when"', accepted, pattern);
  }
  const { part } = pattern as { part?: unknown };
  const stranger = isObject(part) ? Object.keys(part).find((name) => !FIELDS.includes(name)) : undefined;
  if (stranger !== undefined) {
    throw misuse(`Option "when" names "${stranger}", which a request does not have. It has ${FIELDS.join(', ')}.`);
  }
}
