import type { IncomingMessage } from 'node:http';
import { printThrown } from '../engine/thrown.js';
import { indent, plural } from '../report/print.js';
import { compareMatches, normalisePath, type PathMatch } from './path.js';
import { type MakeRequest, requestLine, splitTarget } from './request.js';
import { isPreflight } from './response.js';
import type { Mismatch, Route } from './route.js';
import type { StubRequest } from './types.js';

/** The routes that have one method and one path, oldest first. */
interface Group extends Pick<Route, 'method' | 'path'> {
  routes: Route[];
  /** The expectations among them that have not had their exact count. */
  queue: Set<Route>;
  hasWhen: boolean;
}

/** The groups that fit a request equally well, with what each path took from it. */
type Rank = (PathMatch & Group & { request?: StubRequest })[];

/** A problem, which the client is told too. `nearest` is the route to blame, and `error` what the user's code threw. */
export interface Refusal {
  status: number;
  text: string;
  nearest?: Route | undefined;
  error?: unknown;
}

/** The route that takes a request, or else its refusal. */
export type Routing = Partial<{ route: Route; params: StubRequest['params']; refusal: Refusal }>;

/** Finds the routes whose method and path fit a request, without trying every route. */
export class Router {
  readonly #groups = new Map<string, Group>();
  /** Each group is kept under one segment that its requests must have: the one that the fewest groups had taken. */
  readonly #bySegment = new Map<string, Group[]>();

  add(route: Route): void {
    const group = this.#groups.get(`${route.method} ${route.path.text}`) ?? this.#addGroup(route);
    group.routes.push(route);
    if (route.least > 0) group.queue.add(route);
    group.hasWhen ||= route.when !== undefined;
  }

  /** The most specific rank comes first. There are none at all if the path has a bad escape. */
  ranksFor({ method, url }: IncomingMessage): Rank[] | undefined {
    const path = normalisePath(splitTarget(url).path);
    if (path === undefined) return undefined;
    const groups = [...new Set(path.split('/'))].flatMap((segment) => this.#bySegment.get(segment) ?? []);
    const matches = groups.flatMap((group) => {
      const match = group.method === method && group.path.match(path);
      return match ? [{ ...match, ...group }] : [];
    });
    const ranks: Rank[] = [];
    for (const match of matches.sort(compareMatches)) {
      const rank = ranks.at(-1);
      if (rank?.[0] && compareMatches(rank[0], match) === 0) rank.push(match);
      else ranks.push([match]);
    }
    return ranks;
  }

  #addGroup({ method, path }: Route): Group {
    const group = { method, path, routes: [], queue: new Set<Route>(), hasWhen: false };
    const under = (segment: string): Group[] => this.#bySegment.get(segment) ?? [];
    const [segment = ''] = path.literalSegments.toSorted((a, b) => under(a).length - under(b).length);
    this.#bySegment.set(segment, under(segment)).get(segment)?.push(group);
    this.#groups.set(`${method} ${path.text}`, group);
    return group;
  }
}

/** Of the routes of one rank that take a request: the oldest that needs one, or else the newest to allow or forbid it. */
function choose(name: string, rank: Rank, takes: (route: Route, match: Rank[number]) => boolean): Routing | undefined {
  const takersAmong = (find: (match: Rank[number]) => Route[]): { route: Route; params: PathMatch['params'] }[] =>
    rank
      .flatMap((match) => find(match).map((route) => ({ route, params: match.params })))
      .sort((a, b) => a.route.number - b.route.number);

  const [oldest] = takersAmong((match) => {
    for (const route of match.queue) {
      if (route.arrived >= route.most) match.queue.delete(route);
      else if (route.isWanting && takes(route, match)) return [route];
    }
    return [];
  });
  if (oldest) return oldest;

  const others = takersAmong((match) => match.routes.filter((route) => !route.isWanting && takes(route, match)));
  const newest = others.findLast(({ route }) => route.most === Infinity || route.most === 0) ?? others.at(-1);
  if (!newest || newest.route.most === Infinity) return newest;
  const count = others.reduce((sum, { route }) => sum + (route.most === Infinity ? 0 : route.most), 0);
  const text = `Surplus request: ${name} (${newest.route.name} expected exactly ${plural(count, 'request')})`;
  return { refusal: { status: 500, text, nearest: newest.route } };
}

function refuseUnexpected(incoming: IncomingMessage, misses: Mismatch[]): Routing {
  const hint = isPreflight(incoming) ? ' (a CORS preflight: to answer it, use startHttpStub({ cors: true }))' : '';
  const text = `Unexpected request: ${requestLine(incoming)}${hint}`;
  // Of routes that are equally near, the request was more likely meant for one that still waits.
  const [miss] = misses.sort((a, b) => b.closeness - a.closeness || +b.route.isWanting - +a.route.isWanting);
  const why = miss && indent(`\nNo "when" matches it. The nearest is ${miss.route.name}:\n\n${miss.explain()}`);
  return { refusal: { status: 500, text: text + (why ?? ''), nearest: miss?.route } };
}

/**
 * Finds the most specific route that takes a request. Without `makeRequest`, only a route with no `when` can.
 * Two kinds of request get neither a route nor a refusal: a preflight that the stub answers itself, and a request whose
 * body was needed and never came.
 */
export function findRoute(
  ranks: Rank[] | undefined,
  incoming: IncomingMessage,
  hasCors: boolean,
  makeRequest?: MakeRequest,
): Routing {
  const name = requestLine(incoming);
  if (!ranks) {
    return { refusal: { status: 400, text: `Malformed request: ${name} has a bad percent-escape in its path` } };
  }
  const misses: Mismatch[] = [];
  let asked: Route | undefined;
  const takes = (route: Route, match: Rank[number]): boolean => {
    if (!route.when || !makeRequest) return !route.when;
    asked = route;
    const mismatch = route.mismatchWith((match.request ??= makeRequest(match.params)));
    if (mismatch) misses.push(mismatch);
    return !mismatch;
  };
  try {
    for (const rank of ranks) {
      const routing = choose(name, rank, takes);
      if (routing) return routing;
    }
  } catch (error) {
    const text = `The "when" of ${asked?.name} threw on ${name}:\n${indent(printThrown(error))}`;
    return { refusal: { status: 500, text, nearest: asked, error } };
  }
  const lacksBody = ranks.length > 0 && !makeRequest;
  return lacksBody || (hasCors && isPreflight(incoming)) ? {} : refuseUnexpected(incoming, misses);
}
