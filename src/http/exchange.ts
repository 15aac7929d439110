import type { IncomingMessage, ServerResponse } from 'node:http';
import { printThrown } from '../engine/thrown.js';
import { originals } from '../platform/builtin.js';
import { isObject } from '../platform/kinds.js';
import { indent, plural, stripColour } from '../report/print.js';
import { type MakeRequest, readBody, requestLine, requestMaker } from './request.js';
import { isNetworkError, preflightReply, sendAnswer } from './response.js';
import type { Route } from './route.js';
import { findRoute, type Refusal, type Routing } from './routing.js';
import type { SeenRequest, StubState } from './state.js';
import type { HttpStub, StubReply } from './types.js';

/** What handling a request needs of its stub. */
export interface StubParts extends Pick<HttpStub, 'arrivals' | 'requests'> {
  state: StubState;
  maxBodySize: number;
  hasCors: boolean;
  isStopping(): boolean;
  addProblem(text: string, route?: Route, error?: unknown): void;
}

/** How a request ended. Every ending but `cut off` counts as an answer. */
type Ending = 'sent' | 'dropped' | 'the client gave up' | 'cut off';

/** One request, from its arrival to its response. */
export class Exchange {
  readonly #seen: SeenRequest;
  readonly #hangUp = new (originals().AbortController)();
  #routing: Routing = {};
  #hasEnded = false;
  /** The stub's own answer, in place of a handler's. */
  #complaint: StubReply | undefined;

  constructor(
    private readonly stub: StubParts,
    private readonly incoming: IncomingMessage,
    private readonly outgoing: ServerResponse,
  ) {
    this.#seen = stub.state.addSeen(requestLine(incoming), 'its body is still arriving');
  }

  /** Never rejects. */
  async run(): Promise<void> {
    const { stub, incoming, outgoing } = this;
    const { state, maxBodySize } = stub;
    const { socket } = incoming;
    // Node also says `finish` when it gives up on a broken socket, and may close a good one right after.
    outgoing.prependOnceListener('finish', () => this.#end(socket.destroyed || socket.errored ? 'cut off' : 'sent'));
    const closed = new Promise((resolve) => outgoing.once('close', resolve));

    const ranks = state.router.ranksFor(incoming);
    const needsBody = ranks?.[0]?.some(({ hasWhen }) => hasWhen);
    // A request takes its place in a queue as early as it can, so that a slow body is not overtaken.
    if (ranks && needsBody) {
      state.unrouted.set(
        this.#seen,
        ranks.flat().map(({ routes }) => routes),
      );
    } else this.#route(findRoute(ranks, incoming, stub.hasCors));

    const body = await readBody(incoming, maxBodySize);
    const makeRequest = typeof body === 'string' ? undefined : requestMaker(incoming, body, this.#hangUp);
    if (state.unrouted.delete(this.#seen)) {
      this.#route(findRoute(state.router.ranksFor(incoming), incoming, stub.hasCors, makeRequest));
    }
    const hangs = this.#routing.route?.handler === 'hang';
    void closed.then(() => this.#end(hangs && !stub.isStopping() ? 'the client gave up' : 'cut off'));

    if (makeRequest) await this.#answer(makeRequest);
    if (body !== 'too large') return;
    const text = `Body too large: ${this.#seen.name} is past maxBodySize (${plural(maxBodySize, 'byte')})`;
    this.#refuse({ status: 413, text, nearest: this.#routing.route });
    await this.#send(this.#complaint);
  }

  #route(routing: Routing): void {
    const { route, refusal } = (this.#routing = routing);
    if (route?.isWanting) route.lastNeededAt = this.#seen.at;
    if (route) route.arrived++;
    if (refusal) this.#refuse(refusal);
    this.stub.state.noteChange(route);
  }

  async #answer(makeRequest: MakeRequest): Promise<void> {
    const { route, params = {}, refusal } = this.#routing;
    // It stays out of the mailboxes, where a pattern for its path would take it for the request that follows.
    if (!route && !refusal) return this.#send(preflightReply(this.incoming));
    const request = (this.#seen.request = makeRequest(params));
    this.stub.arrivals.send(request);
    if (!route) return this.#send(this.#complaint);
    this.#seen.outcome = 'not answered yet';
    const { handler } = route;
    if (handler === 'hang') return;
    try {
      await this.#send(typeof handler === 'function' ? await handler(makeRequest(params, true)) : handler);
    } catch (error) {
      // A handler may give up because its client did. `fetch` throws the reason, and Node an error caused by it.
      const { signal } = request;
      if (signal.aborted && (error === signal.reason || (isObject(error) && error.cause === signal.reason))) return;
      const text = `The handler for ${this.#seen.name} threw:\n${indent(printThrown(error))}`;
      this.#refuse({ status: 500, text, nearest: route, error });
      if (this.outgoing.headersSent) this.outgoing.destroy();
      else await this.#send(this.#complaint);
    }
  }

  async #send(answer: unknown): Promise<void> {
    if (!isNetworkError(answer)) return sendAnswer(this.outgoing, answer, this.stub.hasCors);
    this.#end('dropped');
    this.outgoing.destroy();
  }

  #refuse({ status, text, nearest, error }: Refusal): void {
    const headers = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' };
    this.#complaint = { status, headers, body: stripColour(text) };
    if (!this.#hasEnded) this.#seen.outcome = `${status} (the stub's own)`;
    this.stub.addProblem(text, nearest, error);
  }

  #end(ending: Ending): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    const { route } = this.#routing;
    const { request } = this.#seen;
    if (ending !== 'sent') this.#seen.outcome = ending;
    else if (!this.#complaint) this.#seen.outcome = String(this.outgoing.statusCode);
    if (ending === 'cut off' || ending === 'the client gave up') this.#hangUp.abort();
    if (route) route[ending === 'cut off' ? 'cutOff' : 'answered']++;
    if (request && ending !== 'cut off') this.stub.requests.send(request);
    this.stub.state.noteChange(route);
  }
}
