import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { isAssertionResult } from '../patterns/results.js';
import { hasMethod, isObject, isPlainObject, read } from '../platform/kinds.js';
import { misuse, requireCount, wrongValue } from '../report/usage.js';
import type { Answerer, StubReply } from './types.js';

const REPLY = '{ status?, headers?, body?, json? }';

/** True for a plain object that has only the fields of a reply. */
function isReply(answer: unknown): answer is StubReply {
  return isPlainObject(answer) && Object.keys(answer).every((key) => /^(status|headers|body|json)$/.test(key));
}

/** True for a `Response` of any realm or library. An assertion of Chai's throws when a property that it lacks is read. */
function isResponse(answer: unknown): answer is Response {
  return isObject(answer) && 'arrayBuffer' in answer && 'status' in answer;
}

/** Returns the body to send. Throws if the reply cannot be sent. */
function checkReply({ status = 200, headers = {}, body, json }: StubReply): StubReply['body'] {
  if (body !== undefined && json !== undefined) throw misuse('A reply has either "body" or "json", not both.');
  if (body !== undefined && typeof body !== 'string' && !ArrayBuffer.isView(body)) {
    throw wrongValue('The "body" of a reply', 'a string or a Uint8Array (for anything else use "json")', body);
  }
  if (!isPlainObject(headers)) throw wrongValue('The "headers" of a reply', 'a plain object', headers);
  requireCount('The "status" of a reply', status, 200, 999);
  return json === undefined ? body : JSON.stringify(json);
}

/** Reads the handler of a route, or what stands in its place. */
export function requireHandler(given: unknown): Answerer {
  if (typeof given === 'function' || given === 'hang') return given as Answerer;
  if (isResponse(given)) throw misuse('A Response can be sent only once. Pass a handler: () => new Response(…).');
  if (!isReply(given)) throw wrongValue('The handler', `a function or ${REPLY} or 'hang'`, given);
  checkReply(given);
  return given;
}

/** Node's `fetch` is undici, which decodes zstd from version 7.11. */
const hasZstd = (process.versions.undici ?? '').localeCompare('7.11', 'en', { numeric: true }) >= 0;
const DECODED_BY_FETCH = ['gzip', 'x-gzip', 'deflate', 'br', ...(hasZstd ? ['zstd'] : [])];

/** These describe one connection, and so do the headers that `Connection` names (RFC 9110, section 7.6.1). */
const HOP_BY_HOP = ['connection', 'keep-alive', 'proxy-connection', 'te', 'trailer', 'transfer-encoding', 'upgrade'];

/** `fetch` leaves on a response the headers of the connection that it came by, and those of a body that it has decoded. */
function staleHeadersOf({ url, body, headers }: Response): string[] {
  if (!url) return [];
  const itemsOf = (name: string): string[] => (headers.get(name) ?? '').toLowerCase().split(/\s*,\s*/);
  const wasDecoded = body !== null && itemsOf('content-encoding').every((coding) => DECODED_BY_FETCH.includes(coding));
  return [...HOP_BY_HOP, ...itemsOf('connection'), ...(wasDecoded ? ['content-encoding', 'content-length'] : [])];
}

type Content = StubReply['body'] | ReadableStream;

/** Sets the status and the headers, and gives the body. */
function takeReply(outgoing: ServerResponse, reply: StubReply): Content {
  outgoing.statusCode = reply.status ?? 200;
  const content = checkReply(reply);
  if (reply.json !== undefined) outgoing.setHeader('content-type', 'application/json');
  for (const [name, value] of Object.entries(reply.headers ?? {})) outgoing.setHeader(name, value);
  return content;
}

async function takeResponse(outgoing: ServerResponse, response: Response): Promise<Content> {
  if (response.bodyUsed) throw misuse("The Response's body was used already. Make a new Response for each request.");
  const { status, statusText, headers, body } = response;
  outgoing.statusCode = status;
  // `fetch` reads a status text as UTF-8, and Node writes only Latin-1.
  outgoing.statusMessage = /[\u0100-\uffff]/.test(statusText) ? Buffer.from(statusText).toString('latin1') : statusText;
  const stale = staleHeadersOf(response);
  headers.forEach((value, name) => stale.includes(name) || outgoing.appendHeader(name, value));
  // node-fetch joins cookies with commas, as it does any other header.
  const cookies = hasMethod(headers, 'raw') && read(headers.raw(), 'set-cookie');
  if (cookies) outgoing.setHeader('set-cookie', cookies as string[]);
  if (body === null || hasMethod(body, Symbol.asyncIterator)) return body ?? undefined;
  try {
    return response.arrayBuffer().then((bytes) => Buffer.from(bytes));
  } catch {
    // A polyfill has no stream. Where there is no `FileReader` either, whatwg-fetch cannot turn its text into bytes.
    return response.text();
  }
}

/** Lets the request's origin read the response, with credentials. A header that the handler has set is kept. */
function allowOrigin(outgoing: ServerResponse, origin: string): void {
  // With credentials, "*" is no wildcard.
  const allowances = {
    'access-control-allow-origin': origin,
    'access-control-allow-credentials': 'true',
    'access-control-expose-headers': [...outgoing.getHeaderNames(), 'date'].join(', '),
  };
  for (const [name, value] of Object.entries(allowances)) {
    if (!outgoing.hasHeader(name)) outgoing.setHeader(name, value);
  }
  outgoing.appendHeader('vary', 'Origin');
}

/** True for `Response.error()`. */
export function isNetworkError(answer: unknown): boolean {
  return isResponse(answer) && answer.type === 'error';
}

/** Sends what a handler returned. Throws if that is not an answer. */
export async function sendAnswer(outgoing: ServerResponse, given: unknown, hasCors: boolean): Promise<void> {
  const answer = given === undefined || isAssertionResult(given) ? {} : given;
  if (!isReply(answer) && !isResponse(answer)) {
    throw wrongValue("A handler's result", `${REPLY}, a Response, or nothing`, answer);
  }
  // An answer that could not be sent may have left these behind.
  outgoing.statusMessage = '';
  for (const name of outgoing.getHeaderNames()) outgoing.removeHeader(name);
  const content = isResponse(answer) ? await takeResponse(outgoing, answer) : takeReply(outgoing, answer);
  const { method, headers } = outgoing.req;
  if (hasCors && headers.origin !== undefined) allowOrigin(outgoing, headers.origin);
  if (!hasMethod(content, Symbol.asyncIterator)) return void outgoing.end(content);

  const stream = content as ReadableStream;
  // The answer to a HEAD ends with its headers, and its client may hang up then.
  if (method === 'HEAD') {
    outgoing.end();
    return void (await stream[Symbol.asyncIterator]().return?.());
  }
  // Node would hold the headers back until the first chunk, which an event stream may send much later.
  // Unlike `flushHeaders`, an empty write sends them as Latin-1 on every Node.
  outgoing.write(Buffer.alloc(0));
  await pipeline(stream, outgoing).catch((error?: NodeJS.ErrnoException) => {
    // A client that hangs up is no fault of the handler's.
    if (error?.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error as Error;
  });
}

/** True for a browser's question whether it may send a request to another origin. */
export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && headers.origin !== undefined && 'access-control-request-method' in headers;
}

/** Allows whatever the preflight asks for. */
export function preflightReply(incoming: IncomingMessage): StubReply {
  const headers = {
    'access-control-allow-methods': incoming.headers['access-control-request-method'] ?? '',
    'access-control-allow-headers': incoming.headers['access-control-request-headers'] ?? '',
    // A browser that kept the answer would carry it over to the next stub on this port.
    'access-control-max-age': 0,
  };
  return { status: 204, headers };
}
