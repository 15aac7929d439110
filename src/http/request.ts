import { constants } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { inspect } from 'node:util';
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { PRINT, shorten } from '../report/copy.js';
import { oneLine } from '../report/print.js';
import { encodingOf, formParserFor, parseQuery, toText } from './form.js';
import type { StubRequest } from './types.js';

interface Body {
  /** As it was sent. */
  bytes: Buffer;
  /** Decoded, or as it was sent if there is a `fault`. */
  content: Buffer;
  /** Why it could not be decoded. */
  fault?: string;
}

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;

/** Some clients leave out the zlib wrapper, whose first byte names method 8. */
const inflate: Decoder = (bytes, options) =>
  ((bytes[0] ?? 0) % 16 === 8 ? inflateSync : inflateRawSync)(bytes, options);

// Synchronous, so that requests keep their order and no fake clock runs ahead of the thread pool.
const DECODERS = new Map<string, Decoder>([
  ['gzip', gunzipSync],
  ['x-gzip', gunzipSync],
  ['deflate', inflate],
  ['br', brotliDecompressSync],
  ['identity', (bytes) => bytes],
]);

/** Why a request has no body to read. */
type Failure = 'too large' | 'cut off';

function readBytes(incoming: IncomingMessage, limit: number): Promise<Buffer | Failure> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // The rest of a body that is too large is still read, or its client would never see the answer.
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else resolve('too large');
    });
    incoming.on('end', () => resolve(Buffer.concat(chunks)));
    incoming.on('close', () => resolve('cut off'));
  });
}

/** Undoes the codings, last first, as far as they are known. */
function decompress(bytes: Buffer, encoding: string, limit: number): Buffer {
  const options = { maxOutputLength: Math.min(limit, constants.MAX_STRING_LENGTH) };
  let decoded = bytes;
  for (const coding of encoding.toLowerCase().split(',').reverse()) {
    const decoder = DECODERS.get(coding.trim());
    if (!decoder || decoded.length === 0) break;
    decoded = decoder(decoded, options);
  }
  return decoded;
}

/** A body is too large as soon as it is past `limit`, as sent or as decoded. */
export async function readBody(incoming: IncomingMessage, limit: number): Promise<Body | Failure> {
  const bytes = await readBytes(incoming, limit);
  if (typeof bytes === 'string') return bytes;
  const encoding = incoming.headers['content-encoding'] ?? 'identity';
  try {
    return { bytes, content: decompress(bytes, encoding, limit) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') return 'too large';
    return { bytes, content: bytes, fault: `The request's body is not valid ${encoding}: ${message}` };
  }
}

/** How problems and the list of requests seen speak of a request. */
export function requestLine({ method = '', url = '' }: Pick<IncomingMessage, 'method' | 'url'>): string {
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

type Readings = Partial<Record<'text' | 'json' | 'form', Reading>>;

/** Bytes of body. Parsed, a body can take many times its size on the heap, where its bytes take none. */
const MOST_CACHED = 8 * 1024 * 1024;

/** What has been read from a stub's bodies. Past its size it forgets the oldest, which are parsed again on demand. */
export class ReadingCache {
  readonly #byBody = new Map<Body, Readings>();
  #size = 0;

  of(body: Body): Readings {
    const known = this.#byBody.get(body);
    if (known) return known;
    for (const oldest of this.#byBody.keys()) {
      if (this.#size <= MOST_CACHED) break;
      this.#byBody.delete(oldest);
      this.#size -= oldest.content.length;
    }
    const readings = {};
    this.#byBody.set(body, readings);
    this.#size += body.content.length;
    return readings;
  }
}

function parseBody({ fault }: Body, format: string, parse: () => unknown): Reading {
  if (fault) return { fault };
  try {
    return { value: parse() };
  } catch (error) {
    return { fault: `The request's body is not valid ${format}: ${(error as Error).message}` };
  }
}

function parseJson(text: string): unknown {
  return text === '' ? undefined : JSON.parse(text.replace(/^\uFEFF/, ''));
}

/** A field that is read on demand, and can be assigned to as any other. */
function lazily(name: keyof Readings, reading: () => Reading): PropertyDescriptor {
  return {
    get: () => reading().value,
    set(this: object, value: unknown) {
      Object.defineProperty(this, name, { value, writable: true });
    },
  };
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

export function readRequest(
  incoming: IncomingMessage,
  body: Body,
  signal: AbortSignal,
  cache: ReadingCache,
): ReadRequest {
  const { method = '', url, headers } = incoming;
  const { path, query } = splitTarget(url);
  const type = headers['content-type'];
  const parseForm = formParserFor(type);
  const text = (): Reading => (cache.of(body).text ??= { value: toText(body.content, encodingOf(type)) });
  const json = (): Reading =>
    (cache.of(body).json ??= parseBody(body, 'JSON', () => parseJson(text().value as string)));
  const form = (): Reading =>
    parseForm ? (cache.of(body).form ??= parseBody(body, 'form data', () => parseForm(body.content))) : {};
  const fields = { method, path, params: {}, query: parseQuery(query), headers: { ...headers }, body: body.bytes };
  const summary = `${method} ${path}${query && `?${query}`}`;
  const request: StubRequest = Object.defineProperties(
    { ...fields, text: '', json: undefined, signal },
    {
      text: lazily('text', text),
      json: lazily('json', json),
      // None of these is enumerable, so that a pattern for a whole request need not name them.
      form: { get: () => form().value },
      signal: { enumerable: false },
      [PRINT]: { value: () => (request.text ? `${summary} ${request.text}` : summary) },
      // Or `console.log` would show "[Getter/Setter]" for the body.
      [inspect.custom]: { value: () => ({ ...request }) },
    },
  );
  const forHandler = (): StubRequest => {
    const strict = {
      ...(body.fault && { text: strictly(() => body) }),
      ...(json().fault && { json: strictly(json) }),
      ...(parseForm && { form: strictly(form) }),
    };
    return Object.keys(strict).length > 0 ? withFields(request, strict) : request;
  };
  return { request, forHandler };
}
