import { type IncomingMessage, ServerResponse } from 'node:http';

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
