import { METHODS } from 'node:http';
import { match, pathToRegexp } from 'path-to-regexp';
import type { TestScope } from '../scope/test-scope.js';
import type { CallSite } from '../support/call-site.js';
import { plural } from '../support/print.js';
import { misuse, requireFunction, wrongValue } from '../support/usage.js';
import type { StubHandler } from './types.js';

/** One spelling for all the ways to escape a path. Throws on a bad escape. */
export function normalisePath(path: string): string {
  const normalise = (segment: string): string => decodeURIComponent(segment).replace(/[%/]/g, encodeURIComponent);
  return path.split('/').map(normalise).join('/');
}

function compile(path: unknown): Pick<Route, 'matchPath' | 'vagueness'> {
  if (typeof path !== 'string' || !path.startsWith('/') || /[?#]/.test(path)) {
    throw wrongValue('The path', `text that starts with "/" and has no query, such as '/users/:id'`, path);
  }
  try {
    const matcher = match(path, { sensitive: true, trailing: false, encodePath: normalisePath });
    return {
      vagueness: pathToRegexp(path).keys.reduce((sum, { type }) => sum + (type === 'wildcard' ? 100 : 1), 0),
      matchPath(normalPath) {
        const found = matcher(normalPath);
        if (!found) return undefined;
        return Object.fromEntries(
          Object.entries(found.params).map(([name, value]) => [name, [value].flat().join('/')]),
        );
      },
    };
  } catch (error) {
    throw misuse(`The path "${path}" is not a valid route: ${(error as Error).message}`);
  }
}

/** An expectation or an allowance, and what has come of it. */
export class Route {
  readonly method: string;
  readonly name: string;
  readonly matchPath: (normalPath: string) => Record<string, string> | undefined;
  /** Of the routes that match a request, only the least vague ones get it. */
  readonly vagueness: number;
  readonly handler: StubHandler;
  arrived = 0;
  answered = 0;
  /** Requests whose connection closed before the response was sent. */
  broken = 0;
  /** A failed `verify` has told the test already. */
  isReported = false;

  constructor(
    [method, path, handler = () => undefined]: [unknown, unknown, unknown],
    readonly least: number,
    readonly most: number,
    readonly test: TestScope | undefined,
    readonly site: CallSite,
  ) {
    this.method = typeof method === 'string' ? method.trim().toUpperCase() : '';
    if (!METHODS.includes(this.method)) {
      throw wrongValue('The method', "an HTTP method such as 'GET' or 'POST'", method);
    }
    ({ matchPath: this.matchPath, vagueness: this.vagueness } = compile(path));
    requireFunction('The handler', handler);
    this.handler = handler as StubHandler;
    this.name = `${this.method} ${String(path)}`;
  }

  get open(): number {
    return this.arrived - this.answered - this.broken;
  }

  /** Still short of requests. One that broke off may be made up for, unless the count is exact. */
  get isWanting(): boolean {
    return this.arrived < this.most && this.arrived - this.broken < this.least;
  }

  get isMet(): boolean {
    return this.least === 0 || (this.answered >= this.least && this.open === 0);
  }

  get isLost(): boolean {
    return this.most - this.broken < this.least;
  }

  describe(): string {
    const parts = [
      `expected ${this.most === Infinity ? 'at least' : 'exactly'} ${plural(this.least, 'request')}`,
      `got ${this.arrived}`,
    ];
    if (this.open > 0) {
      parts.push(`${this.open} still unanswered (the body, the handler or the response has not finished)`);
    }
    if (this.broken > 0) {
      parts.push(`${this.broken} cut off (the client hung up, or the stub stopped, before the response was sent)`);
    }
    return `${this.name}: ${parts.join(', ')}`;
  }
}
