import { METHODS } from 'node:http';
import { isRegExp, keyOfContents, partsOf } from '../patterns/parts.js';
import { hasMethod, isObject, isPlainObject, isThenable, kindOf, read } from '../platform/kinds.js';
import { printBriefly } from '../report/print.js';
import { misuse, wrongValue } from '../report/usage.js';

type Fields = Record<string, unknown>;

/** What `like(…)` or `expect.objectContaining(…)` was given. Any other pattern stays as it is. */
function contentsOf(part: unknown): unknown {
  const key = keyOfContents(part);
  return key ? contentsOf(read(part, key)) : part;
}

function namesIn(part: unknown): string[] {
  const contents = contentsOf(part);
  return isPlainObject(contents) && !hasMethod(contents, 'asymmetricMatch') ? Object.keys(contents) : [];
}

/** A copy of `pattern` that unwraps to `contents`. */
function rewrap(pattern: unknown, contents: Fields): unknown {
  const key = keyOfContents(pattern);
  if (!key) return contents;
  const copy = Object.create(Object.getPrototypeOf(pattern) as object) as object;
  return Object.assign(copy, pattern, { [key]: rewrap(read(pattern, key), contents) });
}

type Rule = [accepted: string, isImpossible: (part: unknown) => boolean];

const holds = (kinds: RegExp) => (part: unknown) => partsOf(part).some((inner) => kinds.test(kindOf(inner)));
const TEXTS: Rule = [
  'an object of texts',
  (part) => typeof part === 'string' || holds(/^(Number|Boolean|Headers)$/)(part),
];

/** The fields of a request. A rule refuses what the field can never be, and is no near miss either. */
const FIELDS: Record<string, Rule | undefined> = {
  method: ["an HTTP method in capitals, such as 'POST'", (part) => typeof part === 'string' && !METHODS.includes(part)],
  path: [
    'percent-encoded text that starts with "/" and has no query',
    (part) => typeof part === 'string' && !/^[/*][!->@-~]*$/.test(part),
  ],
  params: TEXTS,
  query: TEXTS,
  headers: TEXTS,
  body: [
    'a Buffer (for its content, match "text", "json" or "form")',
    (part) => namesIn(part).some((name) => !(name in Buffer.prototype)),
  ],
  text: undefined,
  json: ['made of what JSON can hold', holds(/^(Date|BigInt|Map|Set|Uint8Array|URL)$/)],
  form: TEXTS,
  signal: undefined,
};

/**
 * The pattern to use in place of the user's: its header names are in lower case, as a request's are.
 * Refuses one that no request could match. With `times: 0` it would forbid nothing, and the test would pass.
 */
export function readRequestPattern(what: string, pattern: unknown, paramNames?: string[]): unknown {
  if (typeof pattern === 'function' || isThenable(pattern)) return pattern;
  const fields = contentsOf(pattern);
  if (!isObject(fields) || Array.isArray(fields) || isRegExp(fields)) {
    throw wrongValue(
      what,
      'like(…) with some fields of a request, such as like({ json: { id: 1 } }), or a function',
      pattern,
    );
  }
  for (const name of namesIn(fields)) {
    if (!Object.hasOwn(FIELDS, name)) {
      throw misuse(
        `${what} names ${printBriefly(name)}, which a request does not have. It has ${Object.keys(FIELDS).join(', ')}.`,
      );
    }
    const rule = FIELDS[name];
    if (rule?.[1](fields[name])) {
      throw wrongValue(`No request can match this pattern: its ${name}`, rule[0], fields[name]);
    }
  }
  const stranger = paramNames && namesIn(fields.params).find((name) => !paramNames.includes(name));
  if (stranger) {
    throw misuse(`${what} names the parameter ${printBriefly(stranger)}, which the route's path does not have.`);
  }

  const names = namesIn(fields.headers);
  // A test may change its pattern during the wait, so only one that needs a change is copied.
  if (names.every((name) => name === name.toLowerCase())) return pattern;
  const lowered = Object.fromEntries(names.map((name) => [name.toLowerCase(), read(contentsOf(fields.headers), name)]));
  return rewrap(pattern, { ...fields, headers: rewrap(fields.headers, lowered) });
}
