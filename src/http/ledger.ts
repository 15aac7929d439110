import { Wakers } from '../options/wake.js';
import type { CallSite } from '../report/call-site.js';
import type { TestScope } from '../scope/test-scope.js';
import type { Route } from './route.js';

/** Something that fails verification whatever comes later. */
export interface Problem {
  text: string;
  /** What a handler or a `when` threw. */
  error?: unknown;
  test: TestScope | undefined;
  /** Where its route was added, or else where the stub was started. */
  site: CallSite;
  /** A failed `verify` has told the test already. */
  isReported: boolean;
}

/** A line in the list of requests seen. */
export interface Sighting {
  request: string;
  outcome: string;
}

const MOST_SIGHTINGS = 20;

/** A stub's routes, and all that verification needs to know of its requests. */
export class Ledger {
  routes: Route[] = [];
  problems: Problem[] = [];
  /** The latest requests, of `requestCount` in all. */
  sightings: Sighting[] = [];
  requestCount = 0;
  /** Goes up whenever a request begins, its body ends or its response does. */
  traffic = 0;
  isClosed = false;
  readonly changes = new Wakers();

  addSighting(request: string, outcome: string): Sighting {
    const sighting = { request, outcome };
    this.requestCount++;
    this.traffic++;
    if (this.sightings.push(sighting) > MOST_SIGHTINGS) this.sightings.shift();
    return sighting;
  }

  /** Drops the routes and problems whose test `isGone`. */
  forget(isGone: (test: TestScope | undefined) => boolean): void {
    this.routes = this.routes.filter(({ test }) => !isGone(test));
    this.problems = this.problems.filter(({ test }) => !isGone(test));
    if (this.routes.every(({ least }) => least === 0) && this.problems.length === 0) {
      this.sightings = [];
      this.requestCount = 0;
    }
    this.changes.wakeAll();
  }
}
