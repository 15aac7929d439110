import { wrongValue } from '../errors/usage.js';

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
export function toFiniteMilliseconds(what: string, value: unknown): number {
  const ms = toMilliseconds(what, value);
  if (ms === Infinity) throw wrongValue(what, 'a finite duration', value, RangeError);
  return ms;
}
