import { METHODS } from 'node:http';
import type { CallSite } from '../errors/call-site.js';
import { requireFunction, wrongValue } from '../errors/usage.js';
import { plural } from '../print/print.js';
import type { TestScope } from '../scope/test-scope.js';
import { compilePath, type MatchPath } from './path.js';
import type { StubHandler } from './types.js';

/** An expectation or an allowance, and what has come of it. */
export class Route {
  readonly method: string;
  readonly name: string;
  readonly matchPath: MatchPath;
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
    this.matchPath = compilePath(path);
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
