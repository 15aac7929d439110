import { createMailbox } from '../mailbox/mailbox.js';
import { queueOf } from '../mailbox/source.js';
import { checkOptionNames } from '../options/names.js';
import { CallSite } from '../report/call-site.js';
import { indent } from '../report/print.js';
import { misuse, requireBoolean, requireCount } from '../report/usage.js';
import { raise } from '../scope/owner.js';
import { currentTest, type TestScope, testStartListeners } from '../scope/test-scope.js';
import { currentFile, type TimedScope } from '../scope/timed-scope.js';
import { Exchange, type StubParts } from './exchange.js';
import { explain } from './explain.js';
import { HOST, Listener } from './listener.js';
import { readRequestPattern } from './request-pattern.js';
import { Route, type RouteKind } from './route.js';
import { type Choice, StubState } from './state.js';
import type { HttpStub, HttpStubOptions, StubRequest } from './types.js';
import { Verification } from './verification.js';

// Where the platform has no such symbol, compilers fall back on this one.
const DISPOSE = (Symbol as { asyncDispose?: symbol }).asyncDispose ?? Symbol.for('Symbol.asyncDispose');

const MAX_BODY_SIZE = 10 * 1024 * 1024;

function createRequestMailbox(name: string): HttpStub['requests'] {
  const mailbox = createMailbox<StubRequest>({ name });
  queueOf(mailbox).isOfStub = true;
  queueOf(mailbox).readPattern = (pattern) => readRequestPattern(`A pattern for stub.${name}`, pattern);
  return mailbox;
}

class Stub implements Omit<HttpStub, typeof Symbol.asyncDispose> {
  readonly arrivals = createRequestMailbox('arrivals');
  readonly requests = createRequestMailbox('requests');
  readonly #state = new StubState();
  readonly #listener: Listener;
  readonly #starter = currentTest();
  /** The tests and files whose end will verify what belongs to them. A file has no test. */
  readonly #owners = new Map<TimedScope, TestScope | undefined>();

  constructor(
    options: unknown,
    private readonly site: CallSite,
  ) {
    const given = checkOptionNames(options, ['port', 'maxBodySize', 'cors']);
    const { port = 0, maxBodySize = MAX_BODY_SIZE, cors = false } = given;
    const parts: StubParts = {
      state: this.#state,
      arrivals: this.arrivals,
      requests: this.requests,
      maxBodySize: requireCount('Option "maxBodySize"', maxBodySize, 0),
      hasCors: requireBoolean('Option "cors"', cors),
      isStopping: () => this.#listener.isStopping,
      addProblem: this.#addProblem,
    };
    this.#listener = new Listener(
      requireCount('Option "port"', port, 0, 65_535),
      (incoming, outgoing) => void new Exchange(parts, incoming, outgoing).run(),
      (name, outcome, problem) => {
        this.#state.addSeen(name, outcome);
        this.#addProblem(problem);
      },
    );
    this.#follow(this.#starter);
    if (!this.#starter) testStartListeners.add(this.#follow);
  }

  get port(): number {
    return this.#listener.port;
  }

  get url(): string {
    return `http://${HOST}:${this.port}`;
  }

  readonly expect: HttpStub['expect'] = (...args) => this.#addRoute('expect', args);

  readonly expectOnce: HttpStub['expectOnce'] = (...args) => this.#addRoute('expectOnce', args);

  readonly allow: HttpStub['allow'] = (...args) => this.#addRoute('allow', args);

  readonly verify: HttpStub['verify'] = (options) => {
    const call = { caller: this.verify, name: 'stub.verify', options, counts: 'one' } as const;
    return new Verification(call, this.#state, () => true).run(new CallSite(this.verify));
  };

  readonly down = (): Promise<void> => this.#listener.stop();

  readonly up = async (): Promise<void> => {
    this.#requireOpen();
    await this.#listener.start();
  };

  // In an `afterEach`, what the test expected has yet to be verified, and is forgotten after that.
  readonly reset = (): void => this.#state.forget(({ test }) => !test?.hasBodyEnded);

  readonly close = (): Promise<void> => this.#closeAfter(({ hasBodyEnded }) => hasBodyEnded);

  [DISPOSE](): Promise<void> {
    return this.#closeAfter(() => true);
  }

  /** Verifies what belongs to each test that `isDue`, and what belongs to none. Only that has no test to fail, and rejects. */
  async #closeAfter(isDue: (test: TestScope) => boolean): Promise<void> {
    try {
      for (const test of this.#owners.values()) if (test && isDue(test)) await this.#verifyFor(test);
      await this.#verifyFor(undefined);
    } finally {
      this.#state.isClosed = true;
      testStartListeners.delete(this.#follow);
      await this.#listener.stop();
      this.#state.noteChange();
      for (const mailbox of [this.arrivals, this.requests]) mailbox.close('the stub is closed');
    }
  }

  #requireOpen(): void {
    if (this.#state.isClosed) throw misuse('The HTTP stub is closed. Start another with startHttpStub().', Error);
  }

  #addRoute(kind: RouteKind, args: unknown[]): void {
    this.#requireOpen();
    const test = currentTest();
    this.#state.addRoute(new Route(kind, args, test, new CallSite(this[kind])));
    this.#follow(test);
  }

  readonly #addProblem: StubParts['addProblem'] = (text, route, error) => {
    const endingTest = (): TestScope | undefined => [...this.#state.routes].find(({ test }) => test?.isClosed)?.test;
    const test = route?.test ?? this.#starter ?? currentTest() ?? endingTest();
    if (test ? test.isClosed && !this.#owners.has(test) : this.#state.isClosed) {
      // Nothing will verify any more. A handler's failed assertion must still not be lost.
      if (error === undefined) return;
      return test ? test.fail(error) : raise(error);
    }
    this.#state.problems.push({ text, error, test, site: route?.site ?? this.site, isVerified: false });
    this.#follow(test);
    this.#state.noteChange();
  };

  /** Has the end of `test`, or else of the file, verify what belongs to it. Until then, its waits tell of this stub. */
  readonly #follow = (test: TestScope | undefined): void => {
    const scope = test ?? currentFile();
    if (!scope || this.#owners.has(scope)) return;
    this.#owners.set(scope, test);
    const isChosen: Choice = (entry) => !entry.isVerified && (entry.test ?? test) === test;
    scope.problems.add((caller) => (caller === this.verify ? undefined : this.#describe(isChosen)));
    scope.onEnd(async (hasFailed) => {
      await this.#verifyFor(test, hasFailed);
      this.#owners.delete(scope);
      if (test) this.#state.forget((entry) => entry.test === test);
      if (test && test === this.#starter) await this.#closeAfter(() => false);
    });
  };

  /** A stub that has had what it expects, and has answered every request with a success, has nothing to tell. */
  #describe(isChosen: Choice): string | undefined {
    const state = this.#state;
    const faults = { problems: state.problems.filter(isChosen), unmet: [...state.unmet].filter(isChosen) };
    const isDown = !this.#listener.isListening;
    const hasNews = !state.isClosed && (isDown || state.seen.some(({ outcome }) => !/^[23]/.test(outcome)));
    if (faults.problems.length + faults.unmet.length === 0 && !hasNews) return undefined;
    // The wait's own finding follows with one indent, and must not read as a part of this.
    return `The HTTP stub at ${this.url}${isDown ? ' is not listening' : ''}:\n${indent(indent(explain(state, faults)))}`;
  }

  /** A test that has failed already is told only of problems, which may be why. */
  async #verifyFor(test: TestScope | undefined, hasFailed = false): Promise<void> {
    const state = this.#state;
    const isChosen: Choice = (entry) =>
      entry.test === test && !entry.isVerified && !(hasFailed && entry instanceof Route);
    if (![...state.problems, ...state.routes].some(isChosen)) return;
    const name = test ? 'HTTP stub at the end of the test' : 'HTTP stub as it closes or its file ends';
    const verified = new Verification({ caller: this.verify, name, options: undefined }, state, isChosen).run();
    await (test ? verified.catch((error: unknown) => test.fail(error)) : verified);
  }
}

/**
 * Starts an HTTP server on the loopback address, to stand in for a service that the code under test calls.
 * The end of a test verifies the routes that the test added, and closes a stub that it started.
 *
 * @example
 * const stub = await startHttpStub();
 * stub.expectOnce('POST', '/emails', { status: 202 });
 * await signUp({ mailer: stub.url });
 * await stub.verify();
 */
export async function startHttpStub(options?: HttpStubOptions): Promise<HttpStub> {
  const stub = new Stub(options, new CallSite(startHttpStub));
  await stub.up();
  return stub as unknown as HttpStub;
}
