import { Blob } from 'node:buffer';
import { parse } from 'node:querystring';
import { MIMEType, TextDecoder } from 'node:util';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { StubRequest } from './types.js';

/** A file, in a form that can be passed between threads. */
interface Upload {
  name: string;
  type: string;
  bytes: Uint8Array<ArrayBuffer>;
}

type Parsed = { parts: [string, string | Upload][] } | { fault: string };

/*
 * Node's parser runs in a thread of its own, because a test environment breaks it: Jest's jsdom hides `Response`,
 * happy-dom replaces it, and from Node 24 the parser fails if the global `File` is jsdom's.
 */
const PARSER = `
  const port = require('node:worker_threads').workerData;
  const read = async (file) => ({ name: file.name, type: file.type, bytes: new Uint8Array(await file.arrayBuffer()) });
  port.on('message', async ({ bytes, type, done }) => {
    try {
      const form = await new Response(bytes, { headers: { 'content-type': type } }).formData();
      const parts = [];
      for (const [name, value] of form) parts.push([name, typeof value === 'string' ? value : await read(value)]);
      port.postMessage({ parts });
    } catch (error) {
      port.postMessage({ fault: (error.cause ?? error).message });
    }
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
`;

/** A thread that has died must not block the test for ever. */
const LONGEST_PARSE = 60_000;

let parser: { worker: Worker; port: MessagePort } | undefined;

function startParser(): NonNullable<typeof parser> {
  const { port1, port2 } = new MessageChannel();
  // With no flags and no NODE_OPTIONS, the thread loads none of the runner's preloads.
  const worker = new Worker(PARSER, { eval: true, execArgv: [], env: {}, workerData: port2, transferList: [port2] });
  worker.unref();
  return { worker, port: port1 };
}

/** Ends the parser's thread. The next form starts another. */
export async function stopParser(): Promise<void> {
  const stopped = parser?.worker.terminate();
  parser = undefined;
  await stopped;
}

/** Makes the test's own kind of `File`, so that `expect.any(File)` matches it. */
function toFile({ name, type, bytes }: Upload): File {
  const file = new File([bytes], name, { type });
  // The `File` of jsdom has no methods to read it with.
  for (const method of ['arrayBuffer', 'bytes', 'stream', 'text'] as const) {
    if (!Reflect.has(file, method)) Object.defineProperty(file, method, { value: () => new Blob([bytes])[method]() });
  }
  return file;
}

/** Synchronous, so that a pattern can ask for a form and requests keep their order. Throws on a bad body. */
function parseMultipart(bytes: Buffer, type: string): [string, string | File][] {
  const { port } = (parser ??= startParser());
  const done = new Int32Array(new SharedArrayBuffer(4));
  port.postMessage({ bytes, type, done });
  Atomics.wait(done, 0, 0, LONGEST_PARSE);
  const parsed = receiveMessageOnPort(port)?.message as Parsed | undefined;
  if (!parsed) {
    void stopParser();
    throw new Error('The parser did not answer.');
  }
  if ('fault' in parsed) throw new Error(parsed.fault);
  return parsed.parts.map(([name, value]) => [name, typeof value === 'string' ? value : toFile(value)]);
}

type Form = StubRequest['form'];

/** The encoding whose charset a content type declares. With none that Node knows, that is UTF-8. */
export function encodingOf(type = 'text/plain'): string {
  try {
    return new TextDecoder(new MIMEType(type).params.get('charset') ?? undefined).encoding;
  } catch {
    return 'utf-8';
  }
}

export function toText(bytes: Buffer, encoding: string): string {
  if (encoding === 'utf-8') return bytes.toString();
  // `TextDecoder` takes "utf-16" for little-endian, whatever the byte order mark says.
  const decoder = new TextDecoder(
    encoding === 'utf-16le' && bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : encoding,
  );
  // Outside a stream, Node 20 reads windows-1252 as Latin-1, and loses its euro sign and its quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** `text` has a character for each byte. Node's own unescaping knows only UTF-8, and misreads `é%20100%`. */
export function parseQuery(text: string, encoding = 'utf-8'): StubRequest['query'] {
  const toByte = (escape: string): string => String.fromCharCode(parseInt(escape.slice(1), 16));
  const decodeURIComponent = (part: string): string =>
    toText(Buffer.from(part.replace(/%[\da-f]{2}/gi, toByte), 'latin1'), encoding);
  return { ...parse(text, '&', '=', { maxKeys: 0, decodeURIComponent }) };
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
  if (mediaType === 'application/x-www-form-urlencoded') {
    return (content) => parseQuery(content.toString('latin1'), encodingOf(type));
  }
  if (mediaType !== 'multipart/form-data') return undefined;
  return (content) => (content.length === 0 ? undefined : toFields(parseMultipart(content, type)));
}
