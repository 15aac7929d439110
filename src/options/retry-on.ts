import { isWaitError } from '../errors/errors.js';
import { isMisuse, wrongValue } from '../errors/usage.js';
import { isAssertionFailure } from '../evidence/failures.js';
import { isClass, isError, isObject, isThenable, read } from '../platform/kinds.js';
import { runner } from '../scope/runner.js';

/** Whether an error means "not yet". */
export type IsRetried = (error: unknown) => boolean;

/** How V8, SpiderMonkey and JavaScriptCore say that `undefined` or `null` was read from. */
const READ_OF_NOTHING =
  /^Cannot (read propert|destructure|convert undefined or null|use 'in' operator .* in (undefined|null)$)|(undefined|null) is not (iterable|an object)|^can't access property/;
/** How they and Babel say that a list was spread or destructured, without saying what was there in its place. */
const NO_LIST =
  /^(?!(object|function|(number|boolean|bigint) \S+) is not iterable \().* is not (async )?iterable|^Spread syntax requires|^Invalid attempt to \w+ non-iterable/;
const ERROR_CODE = /^[A-Z\d][A-Z\d_]+$/;

function isTypeError(error: Error, message: RegExp): boolean {
  return error.name === 'TypeError' && message.test(error.message);
}

/** Whether `error` comes of reading a property of `undefined` or `null`. */
export function isReadOfNothing(error: unknown): boolean {
  return isError(error) && isTypeError(error, READ_OF_NOTHING);
}

/** Whether `error` comes of spreading or destructuring something that is not a list. */
export function isNoList(error: Error): boolean {
  return isTypeError(error, NO_LIST);
}

/** The default rule: a failed assertion or wait, or a value that is not there yet. */
export function isNotYet(error: unknown): boolean {
  if (isMisuse(error) || !isError(error)) return false;
  if (isReadOfNothing(error) || isNoList(error)) return true;
  return isWaitError(error) || isAssertionFailure(error) || runner.findPage?.()?.isMissing(error) === true;
}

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

function toTest(what: string, rule: unknown): IsRetried {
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
