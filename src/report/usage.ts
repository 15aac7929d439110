import { isObject, isThenable } from '../platform/kinds.js';
import { printBriefly } from './print.js';

const MISUSE = Symbol.for('expect-eventually.misuse');

/** An error in how the package was called. No `retryOn` retries it and no `.not` makes it a pass. */
export function misuse(message: string, Kind: ErrorConstructor | TypeErrorConstructor = TypeError): Error {
  return Object.defineProperty(new Kind(message), MISUSE, { value: true });
}

export function isMisuse(error: unknown): error is Error {
  return isObject(error) && MISUSE in error;
}

/** Misuse in the usual form: `Option "timeout" must be a duration, but got true.` */
export function wrongValue(what: string, accepted: string, value: unknown, Kind?: RangeErrorConstructor): Error {
  const got = isThenable(value) ? 'a promise' : printBriefly(value);
  return misuse(`${what} must be ${accepted}, but got ${got}.`, Kind);
}

export function requireFunction(what: string, value: unknown): (...args: unknown[]) => unknown {
  if (typeof value !== 'function') throw wrongValue(what, 'a function', value);
  return value as (...args: unknown[]) => unknown;
}

export function requireCount(what: string, value: unknown, least: number, most = Infinity): number {
  const isWhole = Number.isInteger(value) || value === Infinity;
  if (typeof value === 'number' && isWhole && value >= least && value <= most) return value;
  const range = most >= Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  throw wrongValue(what, `a whole number, ${range}`, value, typeof value === 'number' ? RangeError : undefined);
}

export function requireOneOf<T>(what: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw wrongValue(what, `one of ${choices.map(printBriefly).join(', ')}`, value);
}

export function requireBoolean(what: string, value: unknown): boolean {
  return requireOneOf(what, value, [true, false]);
}

/** Refuses a value or a promise where a probe or a block belongs. */
export function requireProbe(subject: unknown): void {
  if (typeof subject === 'function') return;
  const { message } = wrongValue('What a wait looks at', 'a function', subject);
  const example = isThenable(subject) ? '() => load(), not load()' : '() => job.status, not job.status';
  throw misuse(`${message} Each attempt calls it for a fresh value: pass ${example}.`);
}

/** A retried snapshot would be written from the first attempt, or numbered anew by each. */
export function snapshotRefusal(): Error {
  return misuse(
    'A snapshot cannot be retried. Wait first, then take it: expect(await waitForValue(probe, pattern)).toMatchSnapshot().',
  );
}
