import { once } from 'node:events';
import {
  createServer,
  maxHeaderSize,
  type RequestListener,
  type Server,
  ServerResponse,
  STATUS_CODES,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { turn } from '../platform/clock.js';
import { requestLine } from './request.js';
import { CorsResponse } from './response.js';

export const HOST = '127.0.0.1';

/** Connections that may queue up at once. Node's default would make a burst of clients retry. */
const BACKLOG = 4096;

/** A client in this process sees its socket close two turns of the event loop after the server. The rest is margin. */
const TURNS_TO_NOTICE = 4;

/** Hears of what never becomes a request that a route could take. Only real HTTP has a `problem`. */
type OnRefused = (name: string, outcome: string, problem?: string) => void;

type ParseError = NodeJS.ErrnoException & { rawPacket?: Buffer };

function onClientError(error: ParseError, socket: Duplex, onRefused: OnRefused): void {
  // The parser fails anew on each further chunk of what was refused.
  if (socket.writableEnded) return;
  if (!error.code?.startsWith('HPE_') || error.code === 'HPE_INVALID_EOF_STATE') return void socket.destroy();
  const status = error.code === 'HPE_HEADER_OVERFLOW' ? 431 : 400;
  if (status === 431) {
    // Node keeps only the latest chunk, which may not have the request line.
    const [, method, url] = /^([A-Z-]+) (\/\S*)/.exec(error.rawPacket?.toString('latin1') ?? '') ?? [];
    const name = method ? requestLine({ method, url }) : 'a request';
    onRefused(name, '431', `Headers too large: ${name} is past Node's --max-http-header-size (${maxHeaderSize} bytes)`);
  } else {
    onRefused(`(not HTTP: ${error.message})`, '400');
  }
  if (socket.writable) socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
  else socket.destroy();
}

/** A server that can be started and stopped again and again on one port. */
export class Listener {
  readonly #server: Server;
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    public port: number,
    hasCors: boolean,
    onRequest: RequestListener,
    onRefused: OnRefused,
  ) {
    // A socket that the server times out just as a client reuses it would make a test flaky.
    const options = { keepAliveTimeout: 0, requireHostHeader: false };
    const Response = (hasCors ? CorsResponse : ServerResponse) as typeof ServerResponse;
    this.#server = createServer({ ...options, ServerResponse: Response }, onRequest)
      // Left to itself, Node turns these away unseen, as it does a request with no Host.
      .on('checkExpectation', onRequest)
      .on('connect', (incoming, socket) => {
        onRefused(requestLine(incoming), 'dropped', `Unexpected request: ${requestLine(incoming)}`);
        socket.destroy();
      })
      .on('clientError', (error, socket) => onClientError(error, socket, onRefused));
  }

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
    });
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#server.listening) return;
      const closed = once(this.#server.close(), 'close');
      this.#server.closeAllConnections();
      await closed;
      // Until a keep-alive client has noticed, it sends its next request down the dead socket and gets ECONNRESET.
      for (let turns = 0; turns < TURNS_TO_NOTICE; turns++) await turn();
    });
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#lastChange.then(change);
    this.#lastChange = done.catch(() => undefined);
    return done;
  }
}
