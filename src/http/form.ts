import { parse } from 'node:querystring';
import { parseMultipart } from './multipart.js';
import type { StubRequest } from './types.js';

type Form = StubRequest['form'];

export function parseQuery(text: string): StubRequest['query'] {
  return { ...parse(text, '&', '=', { maxKeys: 0 }) };
}

/** As in a query, a name that is repeated has an array. */
function toFields(parts: [string, string | File][]): Form {
  const lists = new Map<string, (string | File)[]>();
  for (const [name, value] of parts) {
    const list = lists.get(name);
    if (list) list.push(value);
    else lists.set(name, [value]);
  }
  return Object.fromEntries([...lists].map(([name, list]) => [name, list.length === 1 ? list[0] : list]));
}

/** The parser for a body of this content type, if that is a form. */
export function formParserFor(type = ''): ((content: Buffer) => Form) | undefined {
  const mediaType = type.split(';', 1)[0]?.trim().toLowerCase();
  if (mediaType === 'application/x-www-form-urlencoded') return (content) => parseQuery(content.toString());
  if (mediaType !== 'multipart/form-data') return undefined;
  return (content) => (content.length === 0 ? undefined : toFields(parseMultipart(content, type)));
}
