import type { IncomingMessage } from 'node:http';
import { parse } from 'node:querystring';
import { shorten } from '../print/copy.js';
import { PRINT } from '../print/copy.js';
import { oneLine } from '../print/print.js';
import type { Body } from './body.js';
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

function unreadable(why: string): PropertyDescriptor {
  const get = (): never => {
    throw new SyntaxError(why);
  };
  return { get, enumerable: false };
}

/** The request as a mailbox gets it, and as a handler does. They differ only when the body cannot be read. */
export function toStubRequests(
  incoming: IncomingMessage,
  params: Record<string, string>,
  { bytes, text, fault }: Body,
  signal: AbortSignal,
): { recorded: StubRequest; handled: StubRequest } {
  const { path, query } = splitTarget(incoming.url);
  const recorded: StubRequest = {
    method: incoming.method ?? '',
    path,
    params,
    query: { ...parse(query, '&', '=', { maxKeys: 0 }) },
    headers: { ...incoming.headers },
    body: bytes,
    text,
    json: undefined,
    signal,
  };
  const summary = `${recorded.method} ${path}${query && `?${query}`}`;
  // Neither is enumerable, so that a pattern for a whole request need not name them.
  Object.defineProperties(recorded, {
    signal: { enumerable: false },
    [PRINT]: { value: () => (text ? `${summary} ${text}` : summary) },
  });
  const handledWith = (fields: PropertyDescriptorMap): { recorded: StubRequest; handled: StubRequest } => ({
    recorded,
    handled: Object.defineProperties({} as StubRequest, { ...Object.getOwnPropertyDescriptors(recorded), ...fields }),
  });
  if (fault) return handledWith({ text: unreadable(fault), json: unreadable(fault) });
  try {
    if (text !== '') recorded.json = JSON.parse(text.replace(/^\uFEFF/, ''));
    return { recorded, handled: recorded };
  } catch (error) {
    return handledWith({ json: unreadable(`The request's body is not valid JSON: ${(error as Error).message}`) });
  }
}
