import { hasMethod, kindOf } from '../platform/kinds.js';
import { requireBoolean, requireCount, requireFunction, requireOneOf, wrongValue } from '../report/usage.js';
import { checkOptionNames } from './names.js';
import { toRetryOn } from './retry-on.js';
import type { FakeTimersMode } from './types.js';
import { toSubscribe } from './wake.js';

const UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|millis|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];

const ACCEPTED = "milliseconds (0 or more) or text such as '250ms', '2s' or '1.5 minutes'";

function parse(text: string): number {
  const plain = text.trim().toLowerCase();
  if (plain === 'infinity') return Infinity;
  if (/^\d+(\.\d+)?$/.test(plain)) return Number(plain);
  let total = 0;
  let consumed = 0;
  for (const [part, amount, unit = ''] of plain.matchAll(/(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)\s*/gy)) {
    total += Number(amount) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? NaN);
    consumed += part.length;
  }
  // Rounded to a microsecond, so that '1.1s' is 1100 and not a hair more.
  return consumed > 0 && consumed === plain.length ? Math.round(total * 1000) / 1000 : NaN;
}

/** Reads a duration as people type it. `what` names it in the error. */
export function toMilliseconds(what: string, value: unknown): number {
  const ms = typeof value === 'string' ? parse(value) : value;
  if (typeof ms === 'number' && ms >= 0) return ms;
  throw wrongValue(what, ACCEPTED, value, typeof value === 'number' ? RangeError : undefined);
}

/** The same for a duration that has to end. */
function toFiniteMilliseconds(what: string, value: unknown): number {
  const ms = toMilliseconds(what, value);
  if (ms === Infinity) throw wrongValue(what, 'a finite duration', value, RangeError);
  return ms;
}

export function toScale(what: string, value: unknown): number {
  const scale = typeof value === 'string' ? Number(value) : value;
  if (typeof scale === 'number' && scale > 0 && scale < Infinity) return scale;
  throw wrongValue(what, 'a number above 0, such as 2 or 1.5', value, RangeError);
}

/** Each option's reader, which takes the option's name for its errors. */
const readers = {
  timeout: toMilliseconds,
  deadline(what: string, value: unknown): number {
    const at = kindOf(value) === 'Date' ? Number(value) : NaN;
    if (Number.isNaN(at)) throw wrongValue(what, 'a valid Date', value);
    return at;
  },
  maxAttempts: (what: string, value: unknown): number => requireCount(what, value, 1),
  duration: toFiniteMilliseconds,
  interval(what: string, value: unknown): number | ((attempt: number) => unknown) {
    return typeof value === 'function' ? (value as (attempt: number) => unknown) : toMilliseconds(what, value);
  },
  delay: toFiniteMilliseconds,
  stableFor: toFiniteMilliseconds,
  notBefore: toFiniteMilliseconds,
  retryOn: toRetryOn,
  failOn: (_: string, pattern: unknown): unknown => pattern,
  wakeOn: toSubscribe,
  signal(what: string, value: unknown): AbortSignal {
    const isSignal = hasMethod(value, 'addEventListener') && 'aborted' in value;
    if (!isSignal) throw wrongValue(what, 'an AbortSignal', value);
    return value as unknown as AbortSignal;
  },
  message(what: string, value: unknown): string {
    if (typeof value !== 'string') throw wrongValue(what, 'a string', value);
    return value;
  },
  onTimeout: requireFunction,
  fakeTimers: (what: string, value: unknown): FakeTimersMode => requireOneOf(what, value, ['jump', 'realtime', 'hold']),
  timeoutScale: toScale,
  slowdown: requireBoolean,
  expect: requireFunction,
};

type OptionName = keyof typeof readers;

/** Options after reading: durations are milliseconds, and rules are functions. */
export type OptionValues = { [Name in OptionName]?: ReturnType<(typeof readers)[Name]> | undefined };

const OPTION_NAMES = Object.keys(readers) as OptionName[];
const KNOWN_NAMES = [...OPTION_NAMES, 'exact'];

/** Checks and reads the options that were given. Accepted names without a reader are the caller's. */
export function readOptions(options: unknown, accepted: readonly string[]): OptionValues {
  if (options === undefined) return {};
  const given = checkOptionNames(options, accepted, KNOWN_NAMES);
  const values: Record<string, unknown> = {};
  for (const name of OPTION_NAMES) {
    if (given[name] !== undefined) values[name] = readers[name](`Option "${name}"`, given[name]);
  }
  return values;
}
