import { isWaitError } from '../support/errors.js';
import { runner } from '../support/runner.js';
import { isMisuse, wrongValue } from '../support/usage.js';
import { isClass, isError, isObject, isThenable } from '../support/values.js';

/** Whether an error means "not yet". */
export type IsRetried = (error: unknown) => boolean;

/** How V8, SpiderMonkey and JavaScriptCore say that `undefined` or `null` was read from. */
const READ_OF_NOTHING =
  /^Cannot (read propert|destructure|convert undefined or null)|(undefined|null) is not (iterable|an object)|^can't access property/;

/** The default rule: a failed assertion or wait, or a value that is not there yet. */
export function isNotYet(error: unknown): boolean {
  if (isMisuse(error) || !isError(error)) return false;
  if (error.name === 'TypeError' && READ_OF_NOTHING.test(error.message)) return true;
  return isWaitError(error) || runner.isAssertionFailure?.(error) === true;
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

function toTest(what: string, rule: unknown): IsRetried {
  if (rule === 'any') return () => true;
  if (typeof rule !== 'function') {
    throw wrongValue(what, "'any', an error class, a predicate, or a list of these", rule);
  }
  const test = rule as AnyFunction;
  if (isClass(test)) return (error) => isInstance(error, test);
  return (error) => {
    const verdict = test(error);
    if (isThenable(verdict)) throw wrongValue(`The result of a "retryOn" predicate`, 'a boolean', verdict);
    return Boolean(verdict);
  };
}

/** Reads the `retryOn` option. */
export function toIsRetried(what: string, value: unknown): IsRetried {
  const tests = [value].flat().map((rule) => toTest(what, rule));
  return (error) => isNotYet(error) || (!isMisuse(error) && tests.some((test) => test(error)));
}
