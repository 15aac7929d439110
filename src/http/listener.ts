import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

export const HOST = '127.0.0.1';

/** Connections that may queue up at once. Node's default would make a burst of clients retry. */
const BACKLOG = 4096;

/** A server that can be started and stopped again and again on one port. */
export class Listener {
  readonly #server: Server;
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    public port: number,
    onRequest: RequestListener,
    onMalformed: (reason: string) => void,
  ) {
    // A socket that the server times out just as a client reuses it would make a test flaky.
    this.#server = createServer({ keepAliveTimeout: 0 }, onRequest);
    this.#server.on('clientError', (error: NodeJS.ErrnoException, socket) => {
      const isMalformed = error.code?.startsWith('HPE_') === true && error.code !== 'HPE_INVALID_EOF_STATE';
      if (isMalformed) onMalformed(error.message);
      if (isMalformed && socket.writable) socket.end('HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n');
      else socket.destroy();
    });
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
        throw Object.assign(new Error(`The HTTP stub cannot listen on port ${this.port}: ${why}.`, { cause }), {
          code,
        });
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
    });
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#lastChange.then(change);
    this.#lastChange = done.catch(() => undefined);
    return done;
  }
}
