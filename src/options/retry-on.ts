import { isClass, isObject, isThenable, read } from '../platform/kinds.js';
import { wrongValue } from '../report/usage.js';

/** Whether the `retryOn` option allows an error. */
export type RetryOn = (error: unknown) => boolean;

const ERROR_CODE = /^[A-Z\d][A-Z\d_]+$/;

/** What is along an error's `cause` chain and in an `AggregateError`, outermost first. */
export function causesOf(error: unknown): unknown[] {
  const links = new Set([error]);
  for (const link of links) {
    for (const next of [read(link, 'cause'), read(link, 'errors')].flat()) if (next !== undefined) links.add(next);
  }
  return [...links].slice(1);
}

/** The codes on an error and on its causes. */
export function codesOf(error: unknown): string[] {
  const codes = [error, ...causesOf(error)].map((link) => read(link, 'code'));
  return codes.filter((code): code is string => typeof code === 'string' && ERROR_CODE.test(code));
}

type AnyFunction = (...args: unknown[]) => unknown;

function isInstance(error: unknown, kind: AnyFunction): boolean {
  if (error instanceof kind) return true;
  // A sandbox has its own `Error` and `TypeError`, while Node's modules throw the outer ones.
  if (Reflect.get(globalThis, kind.name) !== kind) return false;
  for (let link: unknown = error; isObject(link); link = Object.getPrototypeOf(link)) {
    if (Object.hasOwn(link, 'constructor') && link.constructor.name === kind.name) return true;
  }
  return false;
}

function toTest(what: string, rule: unknown): RetryOn {
  if (rule === 'any') return () => true;
  if (typeof rule === 'string' && ERROR_CODE.test(rule)) return (error) => codesOf(error).includes(rule);
  if (typeof rule !== 'function') {
    throw wrongValue(
      what,
      "'any', an error class, a predicate, or a list of these or of error codes such as 'ENOENT'",
      rule,
    );
  }
  const test = rule as AnyFunction;
  if (test !== Boolean && isClass(test)) return (error) => isInstance(error, test);
  return (error) => {
    const verdict = test(error);
    if (isThenable(verdict)) throw wrongValue(`The result of a "retryOn" predicate`, 'a boolean', verdict);
    return Boolean(verdict);
  };
}

/** Reads the `retryOn` option. */
export function toRetryOn(what: string, value: unknown): RetryOn {
  const tests = [value].flat().map((rule) => toTest(what, rule));
  return (error) => tests.some((test) => test(error));
}
