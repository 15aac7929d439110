import type { IncomingMessage, ServerResponse } from 'node:http';
import { printThrown } from '../report/thrown.js';
import { indent, plural, stripColour } from '../support/print.js';
import { readBody } from './body.js';
import type { Ledger } from './ledger.js';
import { normalisePath } from './path.js';
import { sendAnswer, sendComplaint } from './reply.js';
import { nameOf, splitTarget, toStubRequests } from './request.js';
import type { Route } from './route.js';
import type { StubRequest } from './types.js';

/** What handling a request needs from its stub. */
export interface Desk {
  ledger: Ledger;
  maxBodySize: number;
  onProblem(text: string, route: Route | undefined, error?: unknown): void;
  onAnswered(request: StubRequest): void;
}

type Routing = { route: Route; params: Record<string, string> } | { refusal: string; status: number; nearest?: Route };

function findRoute(ledger: Ledger, { method = '', url }: IncomingMessage, name: string): Routing {
  let path: string;
  try {
    path = normalisePath(splitTarget(url).path);
  } catch {
    return { refusal: `Malformed request: ${name} has a bad percent-escape in its path`, status: 400 };
  }
  const routes = ledger.routesFor(method, path);
  const route = routes.find(({ isWanting }) => isWanting) ?? routes.findLast(({ most }) => most === Infinity);
  if (route) return { route, params: route.matchPath(path)?.params ?? {} };
  const nearest = routes.at(-1);
  if (!nearest) return { refusal: `Unexpected request: ${name}`, status: 500 };
  const expected = plural(
    routes.reduce((sum, { most }) => sum + most, 0),
    'request',
  );
  return { refusal: `Surplus request: ${name} (${nearest.name} expected exactly ${expected})`, status: 500, nearest };
}

/** Calls back once, with whether the whole response was handed to the network. */
function onOutcome({ socket }: IncomingMessage, outgoing: ServerResponse, listener: (wasSent: boolean) => void): void {
  let isKnown = false;
  const report = (wasSent: boolean): void => {
    if (!isKnown) listener(wasSent);
    isKnown = true;
  };
  // Node also says `finish` when it gives up on a broken socket, and may close a good one right after.
  outgoing.prependOnceListener('finish', () => report(!socket.destroyed && !socket.errored));
  outgoing.once('close', () => report(false));
}

/** Takes one request from its arrival to its response, and keeps the ledger. Never rejects. */
export async function handle(desk: Desk, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const { ledger } = desk;
  const name = nameOf(incoming);
  const sighting = ledger.addSighting(name, 'not answered yet');
  const routing = findRoute(ledger, incoming, name);
  const route = 'route' in routing ? routing.route : undefined;
  const exchange: { request?: StubRequest } = {};

  if (route) route.arrived++;
  if ('refusal' in routing) desk.onProblem(routing.refusal, routing.nearest);
  onOutcome(incoming, outgoing, (wasSent) => {
    sighting.outcome = wasSent ? String(outgoing.statusCode) : 'cut off';
    if (route) route[wasSent ? 'answered' : 'broken']++;
    if (wasSent && exchange.request) desk.onAnswered(exchange.request);
    ledger.changes.wakeAll();
  });

  const complain = (status: number, text: string, error?: unknown): void => {
    sendComplaint(outgoing, status, stripColour(text));
    desk.onProblem(text, route, error);
  };
  const body = await readBody(incoming, desk.maxBodySize);
  if (!body) return complain(413, `Body too large: ${name} is past maxBodySize (${plural(desk.maxBodySize, 'byte')})`);
  const { recorded, handled } = toStubRequests(incoming, 'params' in routing ? routing.params : {}, body);
  exchange.request = recorded;
  if ('refusal' in routing) return sendComplaint(outgoing, routing.status, routing.refusal);
  try {
    const { handler } = routing.route;
    await sendAnswer(outgoing, await handler(handled));
  } catch (error) {
    complain(500, `The handler for ${name} threw:\n${indent(printThrown(error))}`, error);
  }
}
