import type { Mailbox } from '../mailbox/types.js';
import type { WaitOptions, WindowOptions } from '../options/types.js';
import type { Pattern } from '../patterns/types.js';

/** A request, with its body read. */
export interface StubRequest {
  /** In upper case. */
  method: string;
  /** As it was sent, without the query. */
  path: string;
  /** The route's `:params` and `*wildcards`, decoded. */
  params: Record<string, string>;
  /** A name that is repeated has an array. */
  query: Record<string, string | string[] | undefined>;
  /** By lower-case name. The values of a repeated header are joined with commas. */
  headers: Record<string, string | string[] | undefined>;
  /** As it was sent. */
  body: Buffer;
  /** Decoded from gzip, deflate or br, and by its charset. In a handler, reading a body that does not decode throws. */
  text: string;
  /** The parsed body, or `undefined` if it is empty. In a handler, reading invalid JSON throws. */
  json: unknown;
  /**
   * The fields of a URL-encoded or multipart body, or `undefined` for any other. A name that is repeated has an array.
   * In a handler, reading a form that does not parse throws. It is not enumerable.
   */
  readonly form?: Record<string, string | File | (string | File)[] | undefined> | undefined;
  /** Aborts when the client hangs up, or the stub stops, before the response is sent. It is not enumerable. */
  readonly signal: AbortSignal;
}

/** What a handler returns, or what a route takes in place of a handler. */
export interface StubReply {
  /** Default: 200. */
  status?: number | undefined;
  headers?: Record<string, string | number | readonly string[]> | undefined;
  body?: string | Uint8Array | undefined;
  /** Sent as JSON, with its content type. */
  json?: unknown;
}

type Answer = StubReply | Response | undefined | ReturnType<() => void>;

/** Answers a request. Returning nothing is an empty 200, and `Response.error()` drops the connection. */
export type StubHandler = (request: StubRequest) => Answer | PromiseLike<Answer>;

/** A handler, a fixed reply, or `'hang'`, which never answers and is met when the client gives up. */
export type Answerer = StubHandler | StubReply | 'hang';

type RouteOptions<More = unknown> = { when?: Pattern<StubRequest> | undefined } & More;
type CountedOptions = RouteOptions<{ times?: number | undefined }>;

export interface HttpStubOptions {
  /** Default: a free one. */
  port?: number | undefined;
  /** In bytes. A larger body, as sent or as decoded, gets 413 and fails verification. Default: 10 MiB. */
  maxBodySize?: number | undefined;
  /** Answers the preflights that no route takes, and lets any origin read replies, with credentials. */
  cors?: boolean | undefined;
}

/** A real HTTP server on the loopback address that knows what it should be asked. */
export interface HttpStub {
  /** Such as `http://127.0.0.1:49152`. */
  readonly url: string;
  readonly port: number;
  /** Each request, as soon as its body is read. Use it to act while the client is still waiting. */
  readonly arrivals: Mailbox<StubRequest>;
  /** Each request, once its response is sent, or its client has given up on a route that hangs. */
  readonly requests: Mailbox<StubRequest>;
  /**
   * Expects a request at least once, or exactly `times` times. With `when`, a route takes only the requests that match.
   *
   * @example
   * stub.expect('POST', '/charges', { status: 201 }, { times: 2, when: like({ json: { currency: 'EUR' } }) });
   */
  expect(method: string, path: string, handler?: StubHandler | StubReply | 'hang', options?: CountedOptions): void;
  /**
   * Expects a request exactly once.
   *
   * @example
   * stub.expectOnce('POST', '/charges', 'hang'); // The client times out,
   * stub.expectOnce('POST', '/charges', { status: 201 }); // and its retry succeeds.
   */
  expectOnce(method: string, path: string, handler?: StubHandler | StubReply | 'hang', options?: RouteOptions): void;
  /** Answers a request any number of times, none included. */
  allow(method: string, path: string, handler?: StubHandler | StubReply | 'hang', options?: RouteOptions): void;
  /**
   * Waits until every expectation is met and its response is fully sent. Fails at once on a problem, or if the last
   * request arrives sooner than `notBefore`. With an exact count or a `duration`, it then watches for a request too many:
   * for that `duration`, or else until the pending timers have run.
   *
   * @example
   * await stub.verify({ notBefore: '2s', timeout: '5s' }); // The retry waits for its back-off.
   */
  verify(options?: WaitOptions & WindowOptions): Promise<void>;
  /** Drops its connections and refuses new ones. */
  down(): Promise<void>;
  /** Listens again, on the same port. */
  up(): Promise<void>;
  /** Forgets its routes and problems. */
  reset(): void;
  /** Stops for good. It first verifies what belongs to no test, such as routes from `beforeAll`, and rejects if that fails. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
