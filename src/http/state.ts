import { currentMoment, type Moment } from '../fake-time/moment.js';
import { Wakers } from '../options/wake.js';
import type { CallSite } from '../report/call-site.js';
import type { TestScope } from '../scope/test-scope.js';
import type { Route } from './route.js';
import { Router } from './routing.js';
import type { StubRequest } from './types.js';

/** What a route and a problem have in common. With no test, it belongs to the stub. */
export interface Owned {
  readonly test: TestScope | undefined;
  /** Where the route was added, or else where the stub was started. */
  readonly site: CallSite;
  /** A `verify` has given its verdict on it, so neither the end of a test nor `close` does. */
  isVerified: boolean;
}

/** Picks the routes and problems that a verification or a failure is about. */
export type Choice = (entry: Owned) => boolean;

/** Something that fails verification whatever comes later. */
export interface Problem extends Owned {
  text: string;
  /** What a handler or a `when` threw. */
  error?: unknown;
}

/** A line in the list of requests seen. */
export interface SeenRequest {
  name: string;
  at: Moment;
  outcome: string;
  request?: StubRequest;
}

export const MOST_LISTED = 20;

/** A stub's routes, and all that verification needs to know of its requests. */
export class StubState {
  readonly routes = new Set<Route>();
  /** Kept up to date, so that an attempt of `verify` need not look at every route. */
  readonly unmet = new Set<Route>();
  router = new Router();
  problems: Problem[] = [];
  /** The latest requests, of `seenCount` in all. */
  seen: SeenRequest[] = [];
  seenCount = 0;
  /** The requests whose body a `when` is waiting for, each with the routes that may take it. */
  readonly unrouted = new Map<SeenRequest, Route[][]>();
  hasLostRoute = false;
  isClosed = false;
  readonly changes = new Wakers();

  addRoute(route: Route): void {
    this.routes.add(route);
    this.router.add(route);
    this.noteChange(route);
  }

  addSeen(name: string, outcome: string): SeenRequest {
    const seen = { name, outcome, at: currentMoment() };
    this.seenCount++;
    if (this.seen.push(seen) > MOST_LISTED) this.seen.shift();
    return seen;
  }

  /** Wakes the verifications. If the counts of a route have changed, pass that route. */
  noteChange(route?: Route): void {
    if (route && this.routes.has(route)) this.unmet[route.isMet ? 'delete' : 'add'](route);
    if (route?.isLost) this.hasLostRoute = true;
    this.changes.wakeAll();
  }

  forget(isChosen: Choice): void {
    this.problems = this.problems.filter((problem) => !isChosen(problem));
    this.router = new Router();
    for (const route of this.routes) {
      if (isChosen(route)) for (const set of [this.routes, this.unmet]) set.delete(route);
      else this.router.add(route);
    }
    this.noteChange();
    // The requests stay while they may explain a failure to come.
    if (this.unmet.size > 0 || this.problems.length > 0) return;
    this.seen = [];
    this.seenCount = 0;
  }
}
