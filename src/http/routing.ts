import type { IncomingMessage } from 'node:http';
import { printThrown } from '../engine/thrown.js';
import { indent, plural } from '../report/print.js';
import type { Ledger } from './ledger.js';
import { compareMatches, normalisePath, type PathMatch } from './path.js';
import { requestLine, splitTarget, withFields } from './request.js';
import { isPreflight } from './response.js';
import type { Mismatch, Route } from './route.js';
import type { StubRequest } from './types.js';

/** A route whose path fits a request, and what the path took from it. */
type Candidate = PathMatch & { route: Route };

/**
 * The route that takes a request, or a refusal. Two kinds of request have neither: a preflight that the stub answers
 * itself, and a request whose body was needed and never came.
 */
export interface Routing extends Partial<Candidate> {
  /** A problem, which the client is told too. `nearest` is the route to blame, and `error` what a `when` threw. */
  refusal?: { status: number; text: string; nearest?: Route | undefined; error?: unknown };
}

type Miss = Mismatch & { route: Route };

/** Chooses among routes that fit a request equally well: the first that waits, or else the latest to allow or forbid. */
function chooseAmongEquals(name: string, candidates: Candidate[]): Routing {
  const chosen =
    candidates.find(({ route }) => route.isWanting) ??
    candidates.findLast(({ route }) => route.most === Infinity || route.most === 0);
  if (chosen && chosen.route.most > 0) return chosen;
  const nearest = (chosen ?? candidates.at(-1))?.route;
  const count = candidates.reduce((sum, { route }) => sum + (route.most === Infinity ? 0 : route.most), 0);
  const text = `Surplus request: ${name} (${nearest?.name} expected exactly ${plural(count, 'request')})`;
  return { refusal: { status: 500, text, nearest } };
}

function refuseUnexpected(incoming: IncomingMessage, misses: Miss[]): Routing {
  const hint = isPreflight(incoming) ? ' (a CORS preflight: to answer it, use startHttpStub({ cors: true }))' : '';
  const text = `Unexpected request: ${requestLine(incoming)}${hint}`;
  // Of routes that are equally near, the request was more likely meant for one that still waits.
  const [miss] = misses.toSorted((a, b) => b.closeness - a.closeness || +b.route.isWanting - +a.route.isWanting);
  if (!miss) return { refusal: { status: 500, text } };
  const why = `No "when" matches it. The nearest is ${miss.route.name}:\n\n${miss.explain()}`;
  return { refusal: { status: 500, text: `${text}\n${indent(why)}`, nearest: miss.route } };
}

/**
 * The routes whose method and path fit a request, in ranks: the most specific rank first, and oldest first in each.
 * Nothing, if its path has a bad escape.
 */
function candidatesFor({ routes }: Ledger, { method, url }: IncomingMessage): Candidate[][] | undefined {
  try {
    const path = normalisePath(splitTarget(url).path);
    const candidates = routes.flatMap((route) => {
      const match = route.method === method && route.path.match(path);
      return match ? [{ ...match, route }] : [];
    });
    const ranks: Candidate[][] = [];
    for (const candidate of candidates.sort(compareMatches)) {
      const rank = ranks.at(-1);
      if (rank?.[0] && compareMatches(rank[0], candidate) === 0) rank.push(candidate);
      else ranks.push([candidate]);
    }
    return ranks;
  } catch {
    return undefined;
  }
}

/** The routes that may take a request, if a `when` has to see its body first. Otherwise none. */
export function routesAwaitingBody(ledger: Ledger, incoming: IncomingMessage): Route[] {
  const ranks = candidatesFor(ledger, incoming) ?? [];
  return ranks[0]?.some(({ route }) => route.when) ? ranks.flat().map(({ route }) => route) : [];
}

/** Finds the most specific route that takes a request. Without `request`, only a route with no `when` can. */
export function findRoute(
  { ledger, hasCors }: { ledger: Ledger; hasCors: boolean },
  incoming: IncomingMessage,
  request?: StubRequest,
): Routing {
  const name = requestLine(incoming);
  const ranks = candidatesFor(ledger, incoming);
  if (!ranks) {
    return { refusal: { status: 400, text: `Malformed request: ${name} has a bad percent-escape in its path` } };
  }
  const misses: Miss[] = [];
  for (const rank of ranks) {
    const takers: Candidate[] = [];
    for (const candidate of rank) {
      const { route, params } = candidate;
      if (route.when && !request) continue;
      try {
        const mismatch =
          request && route.when?.mismatchWith(withFields(request, { params: { value: params, enumerable: true } }));
        if (mismatch) misses.push({ ...mismatch, route });
        else takers.push(candidate);
      } catch (error) {
        const text = `The "when" of ${route.name} threw on ${name}:\n${indent(printThrown(error))}`;
        return { refusal: { status: 500, text, nearest: route, error } };
      }
    }
    if (takers.length > 0) return chooseAmongEquals(name, takers);
  }
  const lacksBody = ranks.length > 0 && !request;
  return lacksBody || (hasCors && isPreflight(incoming)) ? {} : refuseUnexpected(incoming, misses);
}
