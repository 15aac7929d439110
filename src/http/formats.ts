import busboy from 'busboy';
import { Blob } from 'node:buffer';
import { parse } from 'node:querystring';
import type { Readable } from 'node:stream';
import { MIMEType, TextDecoder } from 'node:util';
import type { StubRequest } from './types.js';

/** The encoding whose charset a content type declares. With none that Node knows, that is UTF-8. */
function encodingOf(type: string): string {
  try {
    return new TextDecoder(new MIMEType(type).params.get('charset') ?? undefined).encoding;
  } catch {
    return 'utf-8';
  }
}

function decode(bytes: Buffer, declared = 'utf-8'): string {
  // Java's "UTF-16" is big-endian, and says so only in its byte order mark.
  const encoding = declared === 'utf-16le' && bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : declared;
  // Outside a stream, Node 20 reads windows-1252 as Latin-1, and loses its euro sign and its quotes.
  return new TextDecoder(encoding).decode(bytes, { stream: encoding === 'windows-1252' });
}

/** Turns a percent-escape into the character that stands for its byte. */
export const toByte = (escape: string): string => String.fromCharCode(parseInt(escape.slice(1), 16));

/** `text` has a character for each byte. Node's own unescaping knows only UTF-8, and misreads `é%20100%`. */
export function unescape(text: string, encoding?: string): string {
  return decode(Buffer.from(text.replace(/%[\da-f]{2}/gi, toByte), 'latin1'), encoding);
}

export function parseQuery(text: string, encoding?: string): StubRequest['query'] {
  return { ...parse(text, '&', '=', { maxKeys: 0, decodeURIComponent: (part) => unescape(part, encoding) }) };
}

/** Makes the test's own kind of `File`, so that `expect.any(File)` matches it. */
function toFile(stream: Readable, { filename, mimeType }: Partial<busboy.FileInfo>): File {
  const bytes = new Uint8Array((stream.read() as Buffer | null) ?? []);
  const file = new File([bytes], filename ?? '', { type: mimeType ?? '' });
  // The `File` of jsdom has no methods to read it with.
  for (const method of ['arrayBuffer', 'bytes', 'stream', 'text'] as const) {
    if (!Reflect.has(file, method)) Object.defineProperty(file, method, { value: () => new Blob([bytes])[method]() });
  }
  return file;
}

/** A pattern cannot wait for a form. With the whole body in one chunk and no limit to pause at, the parser is synchronous. */
function parseMultipart(content: Buffer, type: string): StubRequest['form'] {
  const parts: [name: string, read: () => string | File][] = [];
  const unlimited = { fileHwm: content.length, limits: { fieldSize: Infinity } };
  const parser = busboy({
    headers: { 'content-type': type },
    defParamCharset: 'utf8',
    preservePath: true,
    ...unlimited,
  })
    .on('field', (name, value) => parts.push([name, () => value]))
    .on('file', (name, stream, info) => {
      stream.on('error', () => undefined);
      parts.push([name, () => toFile(stream, info)]);
    })
    .on('error', (error: Error) => parser.destroy(error));
  parser.end(content);
  if (parser.errored) throw parser.errored;

  const lists = Object.create(null) as Record<string, (string | File)[]>;
  for (const [name, read] of parts) (lists[name] ??= []).push(read());
  return Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, list.length > 1 ? list : list[0]]));
}

export function toText(content: Buffer, type: string): string {
  return decode(content, encodingOf(type));
}

export function toJson(content: Buffer, type: string): unknown {
  return content.length === 0 ? undefined : JSON.parse(toText(content, type));
}

export function toForm(content: Buffer, type: string): StubRequest['form'] {
  if (/^application\/x-www-form-urlencoded/i.test(type)) {
    return parseQuery(content.toString('latin1'), encodingOf(type));
  }
  return /^multipart\/form-data/i.test(type) && content.length > 0 ? parseMultipart(content, type) : undefined;
}
