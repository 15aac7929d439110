import { type IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { isAssertionResult } from '../patterns/results.js';
import { originals } from '../platform/builtin.js';
import { hasMethod, isObject, isPlainObject, read } from '../platform/kinds.js';
import { stripColour } from '../report/print.js';
import { misuse, requireCount, wrongValue } from '../report/usage.js';
import type { StubHandler, StubReply } from './types.js';

/** The whole response was handed to the network, or a handler dropped the connection, or it broke. */
type Outcome = 'sent' | 'dropped' | 'cut off';

export interface WatchedResponse {
  outcome: Promise<Outcome>;
  /** Aborts if the response is cut off. */
  signal: AbortSignal;
  /** Drops the connection on purpose. */
  drop: () => void;
}

/** Follows a response to its end. */
export function watchResponse({ socket }: IncomingMessage, outgoing: ServerResponse): WatchedResponse {
  const hangUp = new (originals().AbortController)();
  let known: Outcome | undefined;
  let resolve: (outcome: Outcome) => void;
  const report = (outcome: Outcome): void => {
    known ??= outcome;
    resolve(known);
    if (known === 'cut off') hangUp.abort();
  };
  // Node also says `finish` when it gives up on a broken socket, and may close a good one right after.
  outgoing.prependOnceListener('finish', () => report(socket.destroyed || socket.errored ? 'cut off' : 'sent'));
  outgoing.once('close', () => report('cut off'));
  return {
    outcome: new Promise((settle) => (resolve = settle)),
    signal: hangUp.signal,
    drop() {
      report('dropped');
      outgoing.destroy();
    },
  };
}

const FIELDS = ['status', 'headers', 'body', 'json'];
const REPLY = '{ status?, headers?, body?, json? }';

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

/** The body of a polyfill's `Response`, which has no stream. */
function readWhole(response: Response): Promise<Buffer | string> {
  try {
    return response.arrayBuffer().then((bytes) => Buffer.from(bytes));
  } catch {
    // Where there is no `FileReader`, whatwg-fetch cannot turn its text into bytes.
    return response.text();
  }
}

async function sendResponse(outgoing: ServerResponse, response: Response): Promise<void> {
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
  if (body === null) return void outgoing.end();
  if (!hasMethod(body, Symbol.asyncIterator)) return void outgoing.end(await readWhole(response));
  // The answer to a HEAD ends with its headers, and its client may hang up then.
  if (outgoing.req.method === 'HEAD') {
    outgoing.end();
    return void (await body[Symbol.asyncIterator]().return?.());
  }
  // Node would hold the headers back until the first chunk, which an event stream may send much later.
  // Unlike `flushHeaders`, an empty write sends them as Latin-1 on every Node.
  outgoing.write(Buffer.alloc(0));
  try {
    await pipeline(body, outgoing);
  } catch (error) {
    // A client that hangs up is no fault of the handler's.
    if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}

/** True for a plain object that has only the fields of a reply. */
function isReply(answer: unknown): answer is StubReply {
  return isPlainObject(answer) && Object.keys(answer).every((key) => FIELDS.includes(key));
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

function sendReply(outgoing: ServerResponse, reply: StubReply): void {
  const content = checkReply(reply);
  outgoing.statusCode = reply.status ?? 200;
  if (reply.json !== undefined) outgoing.setHeader('content-type', 'application/json');
  for (const [name, value] of Object.entries(reply.headers ?? {})) outgoing.setHeader(name, value);
  outgoing.end(content);
}

/** True for a `Response` of any realm or library. */
function isResponse(answer: unknown): answer is Response {
  // An assertion of Chai's throws when a property that it lacks is read.
  return isObject(answer) && 'arrayBuffer' in answer && 'status' in answer;
}

/** True for `Response.error()`. */
export function isNetworkError(answer: unknown): boolean {
  return isResponse(answer) && answer.type === 'error';
}

/** Sends what a handler returned. Throws if that is not an answer. */
export async function sendAnswer(outgoing: ServerResponse, answer: unknown): Promise<void> {
  if (answer === undefined || isAssertionResult(answer)) return sendReply(outgoing, {});
  if (isReply(answer)) return sendReply(outgoing, answer);
  if (isResponse(answer)) return sendResponse(outgoing, answer);
  throw wrongValue("A handler's result", `${REPLY}, a Response, or nothing`, answer);
}

/** Reads the handler of a route, which may be a fixed reply. */
export function requireHandler(given: unknown): StubHandler | StubReply {
  if (typeof given === 'function') return given as StubHandler;
  if (isResponse(given)) throw misuse('A Response can be sent only once. Pass a handler: () => new Response(…).');
  if (!isReply(given)) throw wrongValue('The handler', `a function or ${REPLY}`, given);
  checkReply(given);
  return given;
}

/** Answers with the stub's own complaint, or drops the connection if an answer has begun. */
export function sendComplaint(outgoing: ServerResponse, status: number, text: string): void {
  if (outgoing.headersSent) return void outgoing.destroy();
  outgoing.statusMessage = '';
  for (const name of outgoing.getHeaderNames()) outgoing.removeHeader(name);
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };
  sendReply(outgoing, { status, headers, body: stripColour(text) });
}

/** True for a browser's question whether it may send a request to another origin. */
export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && headers.origin !== undefined && 'access-control-request-method' in headers;
}

/** Allows whatever the preflight asks for. */
export function answerPreflight({ headers }: IncomingMessage, outgoing: ServerResponse): void {
  outgoing.statusCode = 204;
  outgoing.setHeader('access-control-allow-methods', headers['access-control-request-method'] ?? '');
  outgoing.setHeader('access-control-allow-headers', headers['access-control-request-headers'] ?? '');
  // A browser that kept the answer would carry it over to the next stub on this port.
  outgoing.setHeader('access-control-max-age', 0);
  outgoing.end();
}

/** A response that the request's origin may read, with credentials. A header that the handler has set is kept. */
export class CorsResponse extends ServerResponse {
  // Node calls this before it sends any response, so the stub's own complaints can be read too.
  override writeHead(status: number): this {
    const { origin } = this.req.headers;
    if (origin !== undefined) {
      // With credentials, "*" is no wildcard.
      const allowances = {
        'access-control-allow-origin': origin,
        'access-control-allow-credentials': 'true',
        'access-control-expose-headers': [...this.getHeaderNames(), 'date'].join(', '),
      };
      for (const [name, value] of Object.entries(allowances)) if (!this.hasHeader(name)) this.setHeader(name, value);
      this.appendHeader('vary', 'Origin');
    }
    return super.writeHead(status);
  }
}
