import type { IncomingMessage } from 'node:http';
import { PRINT, shorten } from '../print/copy.js';
import { oneLine } from '../print/print.js';
import type { Body } from './body.js';
import { formParserFor, parseQuery } from './form.js';
import type { StubRequest } from './types.js';

/** How problems and the list of requests seen speak of a request. */
export function nameOf({ method = '', url = '' }: Pick<IncomingMessage, 'method' | 'url'>): string {
  return `${method} ${oneLine(shorten(url, 200))}`;
}

/** The path and the query of a request line, which a proxy's client writes with scheme and host. */
export function splitTarget(url = '/'): { path: string; query: string } {
  const [, path, query = ''] = /^(?:https?:\/\/[^/?]*)?([^?]*)(?:\?(.*))?$/s.exec(url) ?? [];
  return { path: path === undefined || path === '' ? '/' : path, query };
}

/** A field that is read from the body: its value, or why it has none. */
interface Reading {
  value?: unknown;
  fault?: string | undefined;
}

function read({ fault }: Body, format: string, parse: () => unknown): Reading {
  if (fault) return { fault };
  try {
    return { value: parse() };
  } catch (error) {
    return { fault: `The request's body is not valid ${format}: ${(error as Error).message}` };
  }
}

/** A handler that reads such a field gets its fault thrown. */
function strictly(reading: () => Reading): PropertyDescriptor {
  const get = (): unknown => {
    const { value, fault } = reading();
    if (fault) throw new SyntaxError(fault);
    return value;
  };
  return { get, enumerable: false };
}

/** A copy of `request` that keeps what is not enumerable. */
export function withFields(request: StubRequest, fields: PropertyDescriptorMap): StubRequest {
  return Object.defineProperties({} as StubRequest, { ...Object.getOwnPropertyDescriptors(request), ...fields });
}

export interface ReadRequest {
  /** As patterns and mailboxes get it, where a field that cannot be read is `undefined`. It has no `params` yet. */
  request: StubRequest;
  /** The request for a handler, where such a field throws. */
  forHandler: () => StubRequest;
}

export function readRequest(incoming: IncomingMessage, body: Body, signal: AbortSignal): ReadRequest {
  const { path, query } = splitTarget(incoming.url);
  const text = body.content.toString();
  const json = read(body, 'JSON', () => (text === '' ? undefined : JSON.parse(text.replace(/^\uFEFF/, ''))));
  const parseForm = formParserFor(incoming.headers['content-type']);
  let form: Reading | undefined;
  // A multipart form is costly to parse, and most tests never ask for it.
  const readForm = (): Reading => (form ??= parseForm ? read(body, 'form data', () => parseForm(body.content)) : {});
  const request: StubRequest = {
    method: incoming.method ?? '',
    path,
    params: {},
    query: parseQuery(query),
    headers: { ...incoming.headers },
    body: body.bytes,
    text,
    json: json.value,
    signal,
  };
  const summary = `${request.method} ${path}${query && `?${query}`}`;
  // None of these is enumerable, so that a pattern for a whole request need not name them.
  Object.defineProperties(request, {
    form: { get: () => readForm().value },
    signal: { enumerable: false },
    [PRINT]: { value: () => (text ? `${summary} ${text}` : summary) },
  });
  const strict = {
    ...(body.fault && { text: strictly(() => body) }),
    ...(json.fault && { json: strictly(() => json) }),
    ...(parseForm && { form: strictly(readForm) }),
  };
  return { request, forHandler: () => (json.fault || parseForm ? withFields(request, strict) : request) };
}
