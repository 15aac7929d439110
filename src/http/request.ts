import { LRUCache } from 'lru-cache';
import { constants } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { inspect } from 'node:util';
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { PRINT, shorten } from '../report/copy.js';
import { oneLine } from '../report/print.js';
import { parseQuery, toForm, toJson, toText } from './formats.js';
import type { StubRequest } from './types.js';

interface Body {
  /** As it was sent. */
  bytes: Buffer;
  /** Decompressed, or as it was sent if there is a `fault`. */
  content: Buffer;
  fault?: string;
}

// Synchronous, so that requests keep their order and no fake clock runs ahead of the thread pool.
const DECODERS = new Map<string, (bytes: Buffer, options: { maxOutputLength: number }) => Buffer>([
  ['gzip', gunzipSync],
  ['x-gzip', gunzipSync],
  // Some clients leave out the zlib wrapper, whose first byte names method 8.
  ['deflate', (bytes, options) => ((bytes[0] ?? 0) % 16 === 8 ? inflateSync : inflateRawSync)(bytes, options)],
  ['br', brotliDecompressSync],
  ['identity', (bytes) => bytes],
]);

/** Undoes the codings, last first, as far as they are known. */
function decompress(bytes: Buffer, encoding: string, limit: number): Body | 'too large' {
  let content = bytes;
  try {
    for (const coding of encoding.toLowerCase().split(',').reverse()) {
      const decoder = DECODERS.get(coding.trim());
      if (!decoder || content.length === 0) break;
      content = decoder(content, { maxOutputLength: Math.min(limit, constants.MAX_STRING_LENGTH) });
    }
    return { bytes, content };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') return 'too large';
    return { bytes, content: bytes, fault: `${encoding}: ${message}` };
  }
}

/** A body is too large as soon as it is past `limit`, as sent or as decoded. */
export function readBody(incoming: IncomingMessage, limit: number): Promise<Body | 'too large' | 'cut off'> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // The rest of a body that is too large is still read, or its client would never see the answer.
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else resolve('too large');
    });
    const encoding = incoming.headers['content-encoding'] ?? '';
    incoming.on('end', () => resolve(decompress(Buffer.concat(chunks.splice(0)), encoding, limit)));
    incoming.on('close', () => resolve('cut off'));
  });
}

/** How problems and the list of requests seen speak of a request. */
export function requestLine({ method = '', url = '' }: Pick<IncomingMessage, 'method' | 'url'>): string {
  return oneLine(shorten(`${method} ${url}`, 200));
}

/** The path and the query of a request line, which a proxy's client writes with scheme and host. */
export function splitTarget(url = '/'): { path: string; query: string } {
  const [, path = '', query = ''] = /^(?:https?:\/\/[^/?]*)?([^?]*)(?:\?(.*))?$/s.exec(url) ?? [];
  return { path: path || '/', query };
}

/** A field that is read from the body. With a `fault`, the body is not valid in the format that this names. */
interface Field {
  value?: unknown;
  fault?: string | undefined;
}

/** Bytes of body. Parsed, a body can take many times its size on the heap, where its bytes take none. */
const MOST_CACHED = 8 * 1024 * 1024;

const parsed = new LRUCache<Body, { json?: Field; form?: Field }>({
  maxSize: MOST_CACHED,
  // An empty body takes room too, and one that is larger than the cache must still fit.
  sizeCalculation: (_, { content }) => Math.min(content.length + 100, MOST_CACHED),
  memoMethod: () => ({}),
});

function readField(name: 'text' | 'json' | 'form', body: Body, type: string): Field {
  const { content, fault } = body;
  if (name === 'text') return { value: toText(content, type), fault };
  if (fault) return { fault };
  const fields = parsed.memo(body);
  try {
    return (fields[name] ??= { value: (name === 'json' ? toJson : toForm)(content, type) });
  } catch (error) {
    return (fields[name] = { fault: `${name === 'json' ? 'JSON' : 'form data'}: ${(error as Error).message}` });
  }
}

const SOURCE = Symbol('source');

/** What a request's fields are read from on demand. It is an instance, so that a mailbox does not copy it. */
class Source {
  constructor(
    readonly body: Body,
    readonly type: string,
    readonly url: string | undefined,
    readonly hangUp: AbortController,
    readonly isForHandler: boolean,
  ) {}
}

/** A request, or a mailbox's copy of one. */
type Sourced = StubRequest & { [SOURCE]: Source };

function onDemand(name: 'text' | 'json' | 'form' | 'signal'): PropertyDescriptor & ThisType<Sourced> {
  return {
    get(): unknown {
      const { body, type, hangUp, isForHandler } = this[SOURCE];
      if (name === 'signal') return hangUp.signal;
      const { value, fault } = readField(name, body, type);
      if (fault && isForHandler) throw new SyntaxError(`The request's body is not valid ${fault}`);
      return value;
    },
    set(value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true });
    },
    // `form` and `signal` are hidden, so that a pattern for a whole request need not name them.
    enumerable: name === 'text' || name === 'json',
    configurable: true,
  };
}

/** Every request has these very functions. With functions of its own, each request and each copy takes kilobytes. */
const SHARED_FIELDS: PropertyDescriptorMap = {
  text: onDemand('text'),
  json: onDemand('json'),
  form: onDemand('form'),
  signal: onDemand('signal'),
  [PRINT]: {
    value(this: Sourced): string {
      const { url, body, type } = this[SOURCE];
      return `${this.method} ${url} ${toText(body.content, type)}`.trimEnd();
    },
  },
  // Or `console.log` would show "[Getter/Setter]" for the body.
  [inspect.custom]: {
    value(this: object): object {
      return { ...this };
    },
  },
};

/** Gives a request with a route's `params`. A field that does not parse throws in a handler, and nowhere else. */
export type MakeRequest = (params: StubRequest['params'], isForHandler?: boolean) => StubRequest;

export function requestMaker(
  { method, url, headers }: IncomingMessage,
  sent: Body,
  hangUp: AbortController,
): MakeRequest {
  const { path, query } = splitTarget(url);
  const type = headers['content-type'] ?? 'text/plain';
  return (params, isForHandler = false) => {
    // A handler parses the body for itself, so what it changes does not reach the mailboxes.
    const body = isForHandler ? { ...sent } : sent;
    const fields = {
      method,
      path,
      params: { ...params },
      query: parseQuery(query),
      headers: { ...headers },
      body: body.bytes,
    };
    const request = Object.defineProperties(fields as StubRequest, SHARED_FIELDS);
    // What would throw is hidden too, so that a handler can copy or log any request.
    for (const name of isForHandler ? (['text', 'json'] as const) : []) {
      if (readField(name, body, type).fault) Object.defineProperty(request, name, { enumerable: false });
    }
    return Object.defineProperty(request, SOURCE, { value: new Source(body, type, url, hangUp, isForHandler) });
  };
}
