import { createMailbox } from '../mailbox/mailbox.js';
import { queueOf } from '../mailbox/source.js';
import { checkOptionNames } from '../options/names.js';
import { CallSite } from '../report/call-site.js';
import { misuse, requireBoolean, requireCount } from '../report/usage.js';
import { raise } from '../scope/owner.js';
import { currentTest, tests, type TestScope, testStartListeners } from '../scope/test-scope.js';
import { type Desk, Exchange } from './exchange.js';
import { stopParser } from './form.js';
import { Ledger } from './ledger.js';
import { HOST, Listener } from './listener.js';
import { readRequestPattern } from './request-pattern.js';
import { ReadingCache } from './request.js';
import { Route, type RouteKind } from './route.js';
import type { HttpStub, HttpStubOptions, StubRequest } from './types.js';
import { verifyLedger } from './verification.js';

// Where the platform has no such symbol, compilers fall back on this one.
const DISPOSE = (Symbol as { asyncDispose?: symbol }).asyncDispose ?? Symbol.for('Symbol.asyncDispose');

const OPTIONS = ['port', 'maxBodySize', 'cors'];
const MAX_BODY_SIZE = 10 * 1024 * 1024;

const hasHooks = (): boolean => tests.current !== undefined;

function createRequestMailbox(name: string): HttpStub['requests'] {
  const mailbox = createMailbox<StubRequest>({ name });
  queueOf(mailbox).readPattern = (pattern) => readRequestPattern(`A pattern for stub.${name}`, pattern);
  return mailbox;
}

class Stub implements Omit<HttpStub, typeof Symbol.asyncDispose> {
  readonly arrivals = createRequestMailbox('arrivals');
  readonly requests = createRequestMailbox('requests');
  readonly #ledger = new Ledger();
  readonly #listener: Listener;
  readonly #starter = currentTest();
  /** The tests whose end will verify what they expected. */
  readonly #tests = new Set<TestScope>();
  /** The latest test to start while it was open, and those that ran beside that one. */
  #latestTests = this.#starter ? [this.#starter] : [];

  constructor(
    options: unknown,
    private readonly site: CallSite,
  ) {
    const { port = 0, maxBodySize = MAX_BODY_SIZE, cors = false } = checkOptionNames(options, OPTIONS);
    const firstPort = requireCount('Option "port"', port, 0, 65_535);
    const desk: Desk = {
      ledger: this.#ledger,
      cache: new ReadingCache(),
      maxBodySize: requireCount('Option "maxBodySize"', maxBodySize, 0),
      hasCors: requireBoolean('Option "cors"', cors),
      onProblem: this.#addProblem,
      onArrived: this.arrivals.send,
      onAnswered: this.requests.send,
    };
    this.#listener = new Listener(
      firstPort,
      desk.hasCors,
      (incoming, outgoing) => void new Exchange(desk, incoming, outgoing).run(),
      (name, outcome, problem) => {
        this.#ledger.addSighting(name, outcome);
        if (problem) this.#addProblem(problem, undefined);
      },
    );
    this.#follow(this.#starter);
    testStartListeners.add(this.#onTestStart);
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

  readonly verify: HttpStub['verify'] = (options) =>
    verifyLedger({ caller: this.verify, name: 'stub.verify', options, counts: 'one' }, this.#ledger, () => true);

  readonly down = (): Promise<void> => this.#listener.stop();

  readonly up = async (): Promise<void> => {
    this.#requireOpen();
    await this.#listener.start();
  };

  // In an `afterEach`, what the test expected has yet to be verified, and is forgotten after that.
  readonly reset = (): void => this.#ledger.forget((test) => !test?.hasBodyEnded);

  // With no hooks, nothing else would verify.
  readonly close = (): Promise<void> =>
    this.#closeAfter(
      [...this.#tests].filter(({ hasBodyEnded }) => hasBodyEnded),
      !hasHooks(),
    );

  [DISPOSE](): Promise<void> {
    return this.#closeAfter([...this.#tests], !this.#starter);
  }

  /** Verifies what belongs to `owners`, and perhaps what belongs to no test. Only that has no test to fail, and rejects. */
  async #closeAfter(owners: TestScope[], verifiesUnowned: boolean): Promise<void> {
    try {
      for (const test of owners) await this.#verifyFor(test, false);
      if (verifiesUnowned) await this.#verifyFor(undefined, false);
    } finally {
      await this.#shutDown();
    }
  }

  async #shutDown(): Promise<void> {
    this.#ledger.isClosed = true;
    testStartListeners.delete(this.#onTestStart);
    await this.#listener.stop();
    await stopParser();
    this.#ledger.changes.wakeAll();
    for (const mailbox of [this.arrivals, this.requests]) mailbox.close('the stub is closed');
  }

  /** A request of an earlier test must not satisfy a later one. One of a test that is still running has to stay. */
  readonly #onTestStart = (test: TestScope): void => {
    const running = this.#latestTests.filter(({ isClosed }) => !isClosed);
    if (this.#latestTests.length > 0 && running.length === 0) {
      for (const mailbox of [this.arrivals, this.requests]) mailbox.clear();
    }
    this.#latestTests = [...running, test];
  };

  #requireOpen(): void {
    if (this.#ledger.isClosed) throw misuse('The HTTP stub is closed. Start another with startHttpStub().', Error);
  }

  #addRoute(kind: RouteKind, args: unknown[]): void {
    this.#requireOpen();
    const test = currentTest();
    this.#ledger.routes.push(new Route(kind, args, test, new CallSite(this[kind])));
    this.#follow(test);
  }

  readonly #addProblem: Desk['onProblem'] = (text, route, error) => {
    const test = route?.test ?? this.#starter ?? currentTest() ?? [...this.#tests].find(({ isClosed }) => isClosed);
    const isTooLate = test ? test.isClosed && !this.#tests.has(test) : this.#ledger.isClosed && !hasHooks();
    if (isTooLate) {
      // Nothing will verify any more. A handler's failed assertion must still not be lost.
      if (error === undefined) return;
      return test ? test.fail(error) : raise(error);
    }
    this.#ledger.problems.push({ text, error, test, site: route?.site ?? this.site, isReported: false });
    this.#follow(test);
    this.#ledger.changes.wakeAll();
  };

  #follow(test: TestScope | undefined): void {
    if (!test || this.#tests.has(test)) return;
    this.#tests.add(test);
    test.onEnd(async (hasFailed) => {
      await this.#verifyFor(test, hasFailed);
      this.#tests.delete(test);
      this.#ledger.forget((owner) => owner === test);
      if (test === this.#starter) await this.#shutDown();
    });
  }

  /** A test that has failed already is told only of problems, which may be why. */
  async #verifyFor(test: TestScope | undefined, hasFailed: boolean): Promise<void> {
    const name = test ? 'HTTP stub at the end of the test' : 'HTTP stub as it closes';
    const verified = verifyLedger(
      { caller: this.verify, name, options: undefined },
      this.#ledger,
      (entry) => entry.test === test && !entry.isReported && !(hasFailed && entry instanceof Route),
      true,
    );
    await (test ? verified.catch((error: unknown) => test.fail(error)) : verified);
  }
}

/**
 * Starts an HTTP server on the loopback address, to stand in for a service that the code under test calls.
 *
 * @example
 * const stub = await startHttpStub();
 * stub.expectOnce('POST', '/emails', () => ({ status: 202 }));
 * await signUp({ mailer: stub.url });
 * await stub.verify();
 */
export async function startHttpStub(options?: HttpStubOptions): Promise<HttpStub> {
  const stub = new Stub(options, new CallSite(startHttpStub));
  await stub.up();
  return stub as unknown as HttpStub;
}
