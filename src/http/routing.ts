import type { IncomingMessage } from 'node:http';
import { plural } from '../print/print.js';
import type { Ledger } from './ledger.js';
import { normalisePath } from './path.js';
import { splitTarget } from './request.js';
import type { Route } from './route.js';

type Routing = { route: Route; params: Record<string, string> } | { refusal: string; status: number; nearest?: Route };

export function findRoute(ledger: Ledger, { method = '', url }: IncomingMessage, name: string): Routing {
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
