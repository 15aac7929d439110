import type { IncomingMessage } from 'node:http';
import { parse } from 'node:querystring';
import { shorten } from '../support/copy.js';
import { oneLine } from '../support/print.js';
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

/** Resolves with the body, or with `undefined` as soon as it is past `limit`. Never settles if the client hangs up. */
export function readBody(incoming: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // The rest of a body that is too large is still read, or its client would never see the answer.
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else resolve(undefined);
    });
    incoming.on('end', () => resolve(Buffer.concat(chunks)));
  });
}

/** The request as the mailbox gets it, and as a handler does. They differ only when the body is not JSON. */
export function toStubRequests(
  incoming: IncomingMessage,
  params: Record<string, string>,
  body: Buffer,
): { recorded: StubRequest; handled: StubRequest } {
  const { path, query } = splitTarget(incoming.url);
  const text = body.toString();
  const recorded: StubRequest = {
    method: incoming.method ?? '',
    path,
    params,
    query: { ...parse(query, '&', '=', { maxKeys: 0 }) },
    headers: { ...incoming.headers },
    body,
    text,
    json: undefined,
  };
  try {
    if (text !== '') recorded.json = JSON.parse(text.replace(/^\uFEFF/, ''));
    return { recorded, handled: recorded };
  } catch (error) {
    const get = (): never => {
      throw new SyntaxError(`The request's body is not valid JSON: ${(error as Error).message}`);
    };
    return { recorded, handled: Object.defineProperty({ ...recorded }, 'json', { get, enumerable: false }) };
  }
}
