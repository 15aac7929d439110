import { METHODS } from 'node:http';
import { hasPart } from '../patterns/equality.js';
import {
  isLike,
  isRegExp,
  isTextMatcher,
  keyOfContents,
  nameOfMatcher,
  type Part,
  partsOf,
} from '../patterns/parts.js';
import { isBunMatcher } from '../platform/bun.js';
import { bytesOf, isBytes } from '../platform/bytes.js';
import { hasMethod, isObject, isThenable, kindOf, read } from '../platform/kinds.js';
import { pathTo } from '../report/print.js';
import { misuse, wrongValue } from '../report/usage.js';

type Fields = Record<string, unknown>;

const ALWAYS_THERE = ['method', 'path', 'params', 'query', 'headers', 'body', 'text'];
const FIELDS = [...ALWAYS_THERE, 'json', 'form', 'signal'];
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const NOT_JSON = /^(Date|BigInt|Map|Set|Uint8Array|URL)$/;

/** Only a call could tell what a user's matcher takes, so it gets the benefit of the doubt. */
const isMatcher = (part: unknown): boolean => hasMethod(part, 'asymmetricMatch') || isBunMatcher(part);
const hasFields = (part: unknown): part is Fields => kindOf(part) === 'Object' && !isMatcher(part);

function contentsOf(part: unknown): unknown {
  const key = keyOfContents(part);
  return key ? contentsOf(read(part, key)) : part;
}

function entriesIn(part: unknown): [string, unknown][] {
  const contents = contentsOf(part);
  return hasFields(contents) ? Object.entries(contents) : [];
}

/** A copy of `pattern` that unwraps to `contents`. */
function rewrap(pattern: unknown, contents: Fields): unknown {
  const key = keyOfContents(pattern);
  if (!key) return contents;
  const copy = Object.create(Object.getPrototypeOf(pattern) as object) as object;
  return Object.assign(copy, pattern, { [key]: rewrap(read(pattern, key), contents) });
}

/** For `expect.any(Date)` too, it is `'Date'`. */
function kindAskedBy(part: unknown): string {
  return nameOfMatcher(part) === 'Any' ? String(read(read(part, 'sample'), 'name')) : kindOf(part);
}

function mayBeText(part: unknown): boolean {
  if (/^(Number|Boolean)$/.test(kindAskedBy(part))) return false;
  return typeof part === 'string' || isRegExp(part) || isMatcher(part);
}

function mayMatchText(part: unknown, text: string): boolean {
  if (isTextMatcher(part)) return part.asymmetricMatch(text);
  return isRegExp(part) ? text.search(part) >= 0 : part === text || isMatcher(part);
}

function mayBeBytes(part: unknown): boolean {
  if (isMatcher(part)) return !isTextMatcher(part) && read(part, 'sample') !== String;
  // Whether a `Buffer` equals other bytes is for the runner to say.
  if (isBytes(part)) return hasPart({ body: Buffer.from(bytesOf(part)) }, { body: part });
  return hasFields(part) && Object.keys(part).every((key) => key in Buffer.prototype || /^\d+$/.test(key));
}

function mayBePath(part: unknown): boolean {
  if (nameOfMatcher(part) === 'StringContaining') return /^[!->@-~]*$/.test(String(read(part, 'sample')));
  return typeof part === 'string' ? /^[/*][!->@-~]*$/.test(part) : mayBeText(part);
}

/** Inside `like`, a field that is given as `undefined` must be there, and in JSON it never is. */
function asksForUndefined({ value, holder }: Part, isPartial: boolean): boolean {
  if (value !== undefined || !holder) return false;
  let outer: Part | undefined = holder;
  while (outer && !isMatcher(outer.value)) outer = outer.holder;
  return outer ? isLike(outer.value) : isPartial;
}

/** For each field: what a pattern can have there, and a test of that pattern once it is unwrapped. */
const RULES: Record<string, [accepted: string, mayMatch: (part: unknown) => boolean] | undefined> = {
  method: ["an HTTP method in capitals, such as 'POST'", (part) => METHODS.some((name) => mayMatchText(part, name))],
  path: ['percent-encoded text that starts with "/" and has no query', mayBePath],
  text: ['text', mayBeText],
  body: ['a Buffer (for its content, match "text", "json" or "form")', mayBeBytes],
  json: ['made of what JSON can hold', (part) => !partsOf(part).some(({ value }) => NOT_JSON.test(kindAskedBy(value)))],
};

function need(isPossible: boolean, place: string, accepted: string, part: unknown): void {
  if (!isPossible) throw wrongValue(`No request can match this pattern: its ${place}`, accepted, part);
}

/** For `params`, `query`, `headers` and `form`. Only where it is not partial does `undefined` match a missing name. */
function checkTexts(field: string, texts: unknown, isPartial: boolean): void {
  if (isMatcher(texts) || (field === 'form' && texts === undefined)) return;
  need(hasFields(texts), field, 'a plain object', texts);
  const mayBeFile = (item: unknown): boolean => field === 'form' && isObject(item) && !Array.isArray(item);
  for (const [name, given] of Object.entries(texts as Fields)) {
    const [place, part] = [pathTo(field, name), contentsOf(given)];
    need(part !== undefined || !isPartial, place, 'text (to match a request without it, use a function)', part);
    // Node joins the values of any other header that is repeated.
    const fewest = field === 'query' || field === 'form' ? 2 : /^set-cookie$/i.test(name) ? 1 : Infinity;
    const isList = Array.isArray(part) && part.length >= fewest;
    const items = (
      nameOfMatcher(part) === 'ArrayContaining' ? read(part, 'sample') : isList ? part : [part]
    ) as unknown[];
    const mayMatch = part === undefined || items.every((item) => mayBeText(item) || mayBeFile(item));
    need(mayMatch, place, fewest === 2 ? 'text, or an array of texts if the name is repeated' : 'text', given);
  }
}

/**
 * The pattern to use in place of the user's: its header names are in lower case, as a request's are.
 * Refuses one that no request could match. With `times: 0` it would forbid nothing, and the test would pass.
 */
export function readRequestPattern(what: string, pattern: unknown, paramNames?: string[]): unknown {
  const fields = contentsOf(pattern);
  const isOpen = isMatcher(fields) && !/^(String|Array)/.test(nameOfMatcher(fields));
  if (typeof pattern === 'function' || isThenable(pattern) || isOpen) return pattern;
  if (!hasFields(fields) || (fields === pattern && !ALWAYS_THERE.every((name) => name in fields))) {
    const accepted = 'like(…) with some fields of a request, such as like({ json: { id: 1 } }), or a function';
    throw wrongValue(what, accepted, pattern);
  }
  for (const [field, part] of Object.entries(fields)) {
    if (!FIELDS.includes(field)) {
      throw misuse(`${what} names "${field}", which a request does not have. It has ${FIELDS.join(', ')}.`);
    }
    const rule = RULES[field];
    if (rule) need(rule[1](contentsOf(part)), field, rule[0], part);
    else if (field !== 'signal') checkTexts(field, contentsOf(part), isLike(pattern) || isMatcher(part));
  }
  const needsUndefined = partsOf(fields.json).some((part) => asksForUndefined(part, isLike(pattern)));
  need(!needsUndefined, 'json', 'free of undefined (to match a missing field, use a function)', fields.json);
  for (const [name] of entriesIn(fields.params)) {
    need(paramNames?.includes(name) ?? true, 'params', "named in the route's path", name);
  }

  const headers = entriesIn(fields.headers);
  for (const [name] of headers) need(HEADER_NAME.test(name), 'headers', 'named as HTTP allows, with no colon', name);
  // A test may change its pattern during the wait, so only one that needs a change is copied.
  if (headers.every(([name]) => name === name.toLowerCase())) return pattern;
  const lowered = Object.fromEntries(headers.map(([name, part]) => [name.toLowerCase(), part]));
  need(Object.keys(lowered).length === headers.length, 'headers', 'named once each, in any case', fields.headers);
  return rewrap(pattern, { ...fields, headers: rewrap(fields.headers, lowered) });
}
