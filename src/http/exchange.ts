import type { IncomingMessage, ServerResponse } from 'node:http';
import { printThrown } from '../engine/thrown.js';
import { isObject } from '../platform/kinds.js';
import { indent, plural } from '../report/print.js';
import type { Ledger, Sighting } from './ledger.js';
import { requestLine, readBody, type ReadingCache, type ReadRequest, readRequest } from './request.js';
import {
  answerPreflight,
  isNetworkError,
  sendAnswer,
  sendComplaint,
  type WatchedResponse,
  watchResponse,
} from './response.js';
import type { Route } from './route.js';
import { findRoute, routesAwaitingBody, type Routing } from './routing.js';
import type { StubRequest } from './types.js';

/** What handling a request needs from its stub. */
export interface Desk {
  ledger: Ledger;
  cache: ReadingCache;
  maxBodySize: number;
  hasCors: boolean;
  onProblem(text: string, route: Route | undefined, error?: unknown): void;
  onArrived(request: StubRequest): void;
  onAnswered(request: StubRequest): void;
}

/** `fetch` throws the signal's reason, and Node's own functions an error caused by it. */
function isAbortOf({ aborted, reason }: AbortSignal, error: unknown): boolean {
  return aborted && (error === reason || (isObject(error) && error.cause === reason));
}

/** One request, from its arrival to its response, and its entries in the ledger. */
export class Exchange {
  readonly #name: string;
  readonly #sighting: Sighting;
  readonly #response: WatchedResponse;
  #routing: Routing = {};
  #request: StubRequest | undefined;

  constructor(
    private readonly desk: Desk,
    private readonly incoming: IncomingMessage,
    private readonly outgoing: ServerResponse,
  ) {
    this.#name = requestLine(incoming);
    this.#sighting = desk.ledger.addSighting(this.#name, 'not answered yet');
    this.#response = watchResponse(incoming, outgoing);
  }

  /** Never rejects. */
  async run(): Promise<void> {
    const { desk, incoming } = this;
    const awaiting = routesAwaitingBody(desk.ledger, incoming);
    for (const route of awaiting) route.undecided++;
    // A request takes its place in a queue as early as it can, so that a slow body is not overtaken.
    if (awaiting.length === 0) this.#route();

    const body = await readBody(incoming, desk.maxBodySize);
    desk.ledger.traffic++;
    const read = typeof body === 'string' ? undefined : readRequest(incoming, body, this.#response.signal, desk.cache);
    if (awaiting.length > 0) {
      for (const route of awaiting) route.undecided--;
      this.#route(read?.request);
      desk.ledger.changes.wakeAll();
    }

    if (read) await this.#answer(read);
    if (body === 'too large') {
      this.#complain(413, `Body too large: ${this.#name} is past maxBodySize (${plural(desk.maxBodySize, 'byte')})`);
    }
  }

  #route(request?: StubRequest): void {
    const { route, refusal } = (this.#routing = findRoute(this.desk, this.incoming, request));
    if (route) route.arrived++;
    if (refusal) this.desk.onProblem(refusal.text, refusal.nearest, refusal.error);
    void this.#response.outcome.then((outcome) => {
      this.#sighting.outcome = outcome === 'sent' ? String(this.outgoing.statusCode) : outcome;
      if (route) route[outcome === 'cut off' ? 'broken' : 'answered']++;
      if (outcome !== 'cut off' && this.#request) this.desk.onAnswered(this.#request);
      this.desk.ledger.traffic++;
      this.desk.ledger.changes.wakeAll();
    });
  }

  async #answer({ request, forHandler }: ReadRequest): Promise<void> {
    const { route, params = {}, refusal } = this.#routing;
    // It stays out of the mailboxes, where a pattern for its path would take it for the request that follows.
    if (!route && !refusal) return answerPreflight(this.incoming, this.outgoing);
    request.params = params;
    this.#request = request;
    this.desk.onArrived(request);
    if (refusal) return sendComplaint(this.outgoing, refusal.status, refusal.text);
    try {
      const handler = route?.handler;
      const answer = typeof handler === 'function' ? await handler(forHandler()) : handler;
      if (isNetworkError(answer)) this.#response.drop();
      else await sendAnswer(this.outgoing, answer);
    } catch (error) {
      // A handler that gives up because its client did is not at fault.
      if (isAbortOf(request.signal, error)) return;
      this.#complain(500, `The handler for ${this.#name} threw:\n${indent(printThrown(error))}`, error);
    }
  }

  #complain(status: number, text: string, error?: unknown): void {
    sendComplaint(this.outgoing, status, text);
    this.desk.onProblem(text, this.#routing.route, error);
  }
}
