import type { IncomingMessage, ServerResponse } from 'node:http';
import { indent, plural, stripColour } from '../print/print.js';
import { printThrown } from '../report/thrown.js';
import { isObject } from '../values/kinds.js';
import { readBody } from './body.js';
import type { Ledger } from './ledger.js';
import { onOutcome } from './outcome.js';
import { isNetworkError, sendAnswer, sendComplaint } from './reply.js';
import { nameOf, readRequest } from './request.js';
import type { Route } from './route.js';
import { findRoute } from './routing.js';
import type { StubRequest } from './types.js';

/** What handling a request needs from its stub. */
export interface Desk {
  ledger: Ledger;
  maxBodySize: number;
  onProblem(text: string, route: Route | undefined, error?: unknown): void;
  onArrived(request: StubRequest): void;
  onAnswered(request: StubRequest): void;
}

/** `fetch` throws the signal's reason, and Node's own functions an error caused by it. */
function isAbortOf({ aborted, reason }: AbortSignal, error: unknown): boolean {
  return aborted && (error === reason || (isObject(error) && error.cause === reason));
}

/** Takes one request from its arrival to its response, and keeps the ledger. Never rejects. */
export async function handle(desk: Desk, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const { ledger } = desk;
  const name = nameOf(incoming);
  const sighting = ledger.addSighting(name, 'not answered yet');
  const routing = findRoute(ledger, incoming, name);
  const route = 'route' in routing ? routing.route : undefined;
  const exchange: { request?: StubRequest } = {};
  const hangUp = new AbortController();

  if (route) route.arrived++;
  if ('refusal' in routing) desk.onProblem(routing.refusal, routing.nearest);
  const drop = onOutcome(incoming, outgoing, (outcome) => {
    sighting.outcome = outcome === 'sent' ? String(outgoing.statusCode) : outcome;
    if (route) route[outcome === 'cut off' ? 'broken' : 'answered']++;
    if (outcome === 'cut off') hangUp.abort();
    else if (exchange.request) desk.onAnswered(exchange.request);
    ledger.changes.wakeAll();
  });

  const complain = (status: number, text: string, error?: unknown): void => {
    sendComplaint(outgoing, status, stripColour(text));
    desk.onProblem(text, route, error);
  };
  const body = await readBody(incoming, desk.maxBodySize);
  if (!body) return complain(413, `Body too large: ${name} is past maxBodySize (${plural(desk.maxBodySize, 'byte')})`);
  const { request, forHandler } = readRequest(incoming, body, hangUp.signal);
  if ('params' in routing) request.params = routing.params;
  exchange.request = request;
  desk.onArrived(request);
  if ('refusal' in routing) return sendComplaint(outgoing, routing.status, routing.refusal);
  try {
    const { handler } = routing.route;
    const answer = await handler(forHandler());
    if (isNetworkError(answer)) drop();
    else await sendAnswer(outgoing, answer);
  } catch (error) {
    // A handler that gives up because its client did is not at fault.
    if (isAbortOf(hangUp.signal, error)) return;
    complain(500, `The handler for ${name} threw:\n${indent(printThrown(error))}`, error);
  }
}
