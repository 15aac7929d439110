import { once } from 'node:events';
import { createServer, maxHeaderSize, type RequestListener, type Server, STATUS_CODES } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { idleConnections } from '../fake-time/real-work.js';
import { turn } from '../platform/clock.js';
import { requestLine } from './request.js';

export const HOST = '127.0.0.1';

/** Connections that may queue up at once. Node's default would make a burst of clients retry. */
const BACKLOG = 4096;

/** In one process, a socket sees its other end close two turns of the event loop later. The rest is margin. */
async function letSocketsNotice(): Promise<void> {
  for (let turns = 0; turns < 4; turns++) await turn();
}

/** Hears of what never becomes a request that a route could take. */
type OnRefused = (name: string, outcome: string, problem: string) => void;

type ParseError = NodeJS.ErrnoException & { rawPacket?: Buffer; bytesParsed?: number };

function onClientError(error: ParseError, socket: Duplex, onRefused: OnRefused): void {
  // The parser fails anew on each further chunk of what was refused.
  if (socket.writableEnded) return;
  const { code, message, rawPacket = '', bytesParsed = 0 } = error;
  // The client has hung up, which is the concern of its request, if it had begun one.
  if (!code?.startsWith('HPE_') || code === 'HPE_INVALID_EOF_STATE') return void socket.destroy();
  // Node keeps only the latest chunk, which may have several request lines, or none.
  const packet = rawPacket.toString('latin1');
  const lines = [...packet.matchAll(/^([\w-]+) ((?:[/*]|http).*?)(?: HTTP\/.*)?$/gm)];
  const [, method, url] = lines.findLast(({ index }) => index <= bytesParsed) ?? [];
  const name = method ? requestLine({ method, url }) : 'a request';
  const advice = packet.startsWith('\x16')
    ? ' It is TLS: use the "http://" of stub.url.'
    : method !== method?.toUpperCase() && ' Write the method in capitals: fetch leaves "patch" as it is.';
  const [status, problem] =
    code === 'HPE_HEADER_OVERFLOW'
      ? [431, `Headers too large: ${name} is past Node's --max-http-header-size (${maxHeaderSize} bytes)`]
      : [400, `Malformed request: Node's parser turned down ${name} (${message}).${advice || ''}`];
  onRefused(name, `${status} (the stub's own)`, problem);
  if (socket.writable) socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
  else socket.destroy();
}

/** A server that can be started and stopped again and again on one port. */
export class Listener {
  /** It is dropping its connections, so one that closes now was not closed by its client. */
  isStopping = false;
  readonly #server: Server;
  /** By the client's port, each with the bytes that it had read when its latest response ended. */
  readonly #connections = new Map<number | undefined, { socket: Socket; answered: number }>();
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    public port: number,
    onRequest: RequestListener,
    onRefused: OnRefused,
  ) {
    // A socket that the server times out just as a client reuses it would make a test flaky.
    // Left to itself, Node also drops repeated headers, and turns several kinds of request away unseen.
    const options = { keepAliveTimeout: 0, requireHostHeader: false, joinDuplicateHeaders: true };
    this.#server = createServer(options, onRequest)
      .on('request', ({ socket }, outgoing) => {
        const connection = this.#connections.get(socket.remotePort);
        outgoing.once('close', () => connection && (connection.answered = socket.bytesRead));
      })
      .on('checkExpectation', onRequest)
      .on('connect', (incoming, socket) => {
        onRefused(requestLine(incoming), 'dropped', `Unexpected request: ${requestLine(incoming)}`);
        socket.destroy();
      })
      .on('clientError', (error, socket) => onClientError(error, socket, onRefused))
      .on('connection', (socket) => {
        const { remotePort } = socket;
        this.#connections.set(remotePort, { socket, answered: 0 });
        socket.once('close', () => this.#connections.delete(remotePort));
      });
    this.#server.maxHeadersCount = 0;
  }

  get isListening(): boolean {
    return this.#server.listening;
  }

  /** Whether `end` is either end of a connection to this server that has no request, and no bytes, under way. */
  readonly #isIdle = (end: Partial<Socket>): boolean => {
    const isClient = end.remotePort === this.port;
    const { socket, answered } = this.#connections.get(isClient ? end.localPort : end.remotePort) ?? {};
    if (!isClient) return end === socket && end.bytesRead === answered;
    return socket !== undefined && end.bytesWritten === answered && end.bytesRead === socket.bytesWritten;
  };

  start(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#server.listening) return;
      try {
        await once(this.#server.listen({ port: this.port, host: HOST, backlog: BACKLOG }), 'listening');
      } catch (cause) {
        const { code, message } = cause as NodeJS.ErrnoException;
        const why =
          code === 'EADDRINUSE' ? 'it is in use (EADDRINUSE). Without "port" a stub takes a free one' : message;
        const error = new Error(`The HTTP stub cannot listen on port ${this.port}: ${why}.`, { cause });
        throw Object.assign(error, { code });
      }
      this.port = (this.#server.address() as AddressInfo).port;
      idleConnections.add(this.#isIdle);
    });
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#server.listening) return;
      const closed = once(this.#server.close(), 'close');
      idleConnections.delete(this.#isIdle);
      // A client that has just given up must not count as one that the stub cut off.
      await letSocketsNotice();
      this.isStopping = true;
      this.#server.closeAllConnections();
      await closed;
      // Until a keep-alive client has noticed, it sends its next request down the dead socket and gets ECONNRESET.
      await letSocketsNotice();
      this.isStopping = false;
    });
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#lastChange.then(change);
    this.#lastChange = done.catch(() => undefined);
    return done;
  }
}
