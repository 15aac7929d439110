import { decoded, isBytes } from '../platform/bytes.js';
import { hasMethod, isConstructor, isObject, isPlainObject, kindOf, read } from '../platform/kinds.js';
import { shared } from '../platform/shared.js';
import { callsOf } from '../platform/spies.js';
import { printBriefly } from '../report/print.js';
import { misuse } from '../report/usage.js';
import { isEqual, showsNothing } from './equality.js';
import { fieldsAskedBy, isPatternMaker, nameOfMatcher } from './parts.js';

// A pattern that is a little too strict matches nothing, so a negative wait would pass. It fails on a near miss instead.

const ADVICE = {
  fields: 'An object in a pattern must equal the whole value. To match some of its fields, wrap it in like(…).',
  bytes:
    'Text never equals bytes. Decode them first: with String(bytes), or in a mailbox with { lines: true } or ' +
    '{ map: String }. Of a request, match "text", "json" or "form".',
  opaque: 'An instance that shows no content matches only itself. For any instance, use expect.any(Class).',
  deferred: 'A deferred call has its arguments in a field. Write like({ args: [ … ] }).',
  predicate:
    'A function inside a pattern is compared by identity, and is not called. ' +
    'Make the whole pattern a function: (job) => job.rows > 0, not like({ rows: (rows) => rows > 0 }).',
};

const argumentLists = shared('argument-lists', () => new WeakSet<object>());

/** Marks a list that a mailbox made out of the arguments of a call or an event. */
export function asArgumentList(args: unknown[]): unknown[] {
  argumentLists.add(args);
  return args;
}

export function isArgumentList(value: unknown): value is unknown[] {
  return argumentLists.has(value as object);
}

/** Says how to write the list for `args`, of which the pattern has only the `known` ones. */
function adviceOnList(args: unknown[], known: Record<number, unknown>): string {
  // `expect.anything()` matches neither `null` nor `undefined`.
  const print = (arg: unknown): string => (arg === null || arg === undefined ? String(arg) : 'expect.anything()');
  const list = args.map((arg, i) => (i in known ? printBriefly(known[i]) : print(arg)));
  return `The pattern for a list of arguments must name every argument: [${list.join(', ')}].`;
}

/** For a value that is near, the advice on each loosening that it took. Leaving out fields adds none. */
type Nearness = string[] | undefined;

/** Near if all `items` are. */
function every<T>(items: Iterable<T>, compare: (item: T) => Nearness): Nearness {
  const advice: string[] = [];
  for (const item of items) {
    const nearness = compare(item);
    if (!nearness) return undefined;
    advice.push(...nearness);
  }
  return [...new Set(advice)];
}

/** Whether a function inside a pattern could have been meant as a test of `value`, which it can never equal. */
function mayBeTestOf(value: unknown, fn: (...args: never[]) => unknown): boolean {
  if (value === undefined || value === null || typeof value === 'function' || callsOf(fn)) return false;
  return isConstructor(fn) ? Object(value) instanceof fn : isPatternMaker(fn) || fn.length > 0;
}

type Fields = Record<PropertyKey, unknown>;

/** One broad comparison of a value with a pattern. */
class BroadMatch {
  /** A linked pattern meets the same value again. A pair that is still being compared counts as near. */
  readonly #known = new Map<unknown, Map<unknown, Nearness>>();

  compare(value: unknown, part: unknown): Nearness {
    if (Object.is(value, part)) return [];
    const known = this.#known.get(part) ?? new Map<unknown, Nearness>();
    if (known.has(value)) return known.get(value);
    this.#known.set(part, known.set(value, []));
    const nearness = this.#asWhole(value, part) ?? this.#asArguments(value, part);
    known.set(value, nearness);
    return nearness;
  }

  #asWhole(value: unknown, part: unknown): Nearness {
    if (typeof part === 'function' && mayBeTestOf(value, part as () => unknown)) return [ADVICE.predicate];
    const nearness = isObject(value) && isObject(part) ? this.#inside(value, fieldsAskedBy(part) ?? part) : undefined;
    if (nearness || isEqual(value, part)) return nearness ?? [];
    return isBytes(value) !== isBytes(part) && isEqual(decoded(value), decoded(part)) ? [ADVICE.bytes] : undefined;
  }

  #inside(value: Fields, part: Fields): Nearness {
    const at = (key: PropertyKey): Nearness => (key in value ? this.compare(read(value, key), part[key]) : undefined);
    const anywhere = (item: unknown): Nearness =>
      Array.from(value as unknown as unknown[], (member) => this.compare(member, item)).find(Boolean);

    if (hasMethod(part, 'asymmetricMatch')) {
      const isSubset = nameOfMatcher(part) === 'ArrayContaining' && !read(part, 'inverse') && Array.isArray(value);
      return isSubset ? every(read(part, 'sample') as unknown[], anywhere) : undefined;
    }
    if (Array.isArray(part)) {
      if (!Array.isArray(value)) return undefined;
      if (value.length === part.length) return every(part.keys(), at);
      return isArgumentList(value) ? every(part.keys(), at)?.concat(adviceOnList(value, part)) : undefined;
    }
    const kind = kindOf(part);
    if (kind === 'Map' || kind === 'Set') {
      if (kindOf(value) !== kind || value.size !== part.size) return undefined;
      const [map, parts] = [value, part] as unknown as [Map<unknown, unknown>, Map<unknown, unknown>];
      return every(parts.keys(), kind === 'Set' ? anywhere : (key) => this.compare(map.get(key), parts.get(key)));
    }
    if (kind === 'Object' && showsNothing(part)) {
      return value.constructor === part.constructor ? [ADVICE.opaque] : undefined;
    }
    const keys = Object.keys(part);
    const fits = isPlainObject(part) || (kind === 'Object' && Object.keys(value).length === keys.length);
    return fits && keys.length > 0 ? every(keys, at) : undefined;
  }

  #asArguments(value: unknown, part: unknown): Nearness {
    const args = isPlainObject(value) && read(value, 'args');
    if (isArgumentList(args)) return this.compare(args, part)?.concat(ADVICE.deferred);
    if (!isArgumentList(value)) return undefined;
    const index = value.findIndex((argument) => this.compare(argument, part));
    return index < 0 ? undefined : this.compare(value[index], part)?.concat(adviceOnList(value, { [index]: part }));
  }
}

/** What to write, if a value that has just failed to match is a near miss. It calls no function of the pattern. */
export function adviceOnNearMiss(pattern: unknown, value: unknown): string | undefined {
  const advice = new BroadMatch().compare(value, pattern);
  return advice && (advice.length > 0 ? advice.join('\n') : ADVICE.fields);
}

export function nearMissError(value: unknown, advice: string | undefined): Error | undefined {
  if (!advice) return undefined;
  const exact = 'To forbid only an exact match, make the whole pattern a function.';
  return misuse(`This nearly matches what must not happen: ${printBriefly(value)}\n\n${advice}\n${exact}`);
}
