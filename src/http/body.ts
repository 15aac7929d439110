import { constants } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';

export interface Body {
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
function decode(bytes: Buffer, encoding: string, limit: number): Buffer {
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
    return { bytes, content: decode(bytes, encoding, limit) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') return 'too large';
    return { bytes, content: bytes, fault: `The request's body is not valid ${encoding}: ${message}` };
  }
}
