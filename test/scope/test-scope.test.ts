import { EventEmitter, getEventListeners } from 'node:events';
import {
  assertConsistently,
  assertEventually,
  assertReceive,
  createMailbox,
  tryWait,
  waitUntil,
  WaitTimeoutError,
} from 'expect-eventually';
import { tests, TestScope } from '../../src/scope/test-scope.js';
import { mocks, never, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// The engine's side of a test's life, played by hand. test/outside has the same on the real runners.
useVirtualClock();

const currentTest = tests.current;
const no = () => false;
const crash = new Error('crashed');
let scope;

beforeEach(() => {
  scope = new TestScope();
  tests.current = () => scope;
});
afterEach(() => {
  tests.current = currentTest;
  mocks.useRealTimers();
});

const messagesAtEnd = async (hasFailed = false) => (await scope.end(hasFailed)).map(({ message }) => message);

/** What `action` raises. A real unhandled rejection would fail the run, so each promise that it starts gets a handler. */
async function watchRaised(action) {
  const raised = [];
  const resolve = Promise.resolve.bind(Promise);
  const watched = (promise) =>
    Object.assign(promise, {
      then: (...handlers) => Promise.prototype.then.apply(promise, handlers).catch((error) => raised.push(error)),
    });
  const spy = mocks
    .spyOn(Promise, 'resolve')
    .mockImplementation((...args) => (args.length > 0 ? resolve(...args) : watched(resolve())));
  try {
    const result = await action();
    await clock.sleep(1);
    return { result, raised };
  } finally {
    spy.mockRestore();
  }
}

describe("the test's timeout", () => {
  test.each([
    [5000, 4900],
    [200, 180],
  ])('of %d ms cuts a wait at %d', async (timeout, cut) => {
    scope.startBody(timeout);
    const error = await rejectionOf(tryWait(waitUntil(no, { timeout: '10s', interval: '1h' })));
    expect([clock.elapsed, error instanceof WaitTimeoutError]).toEqual([cut, true]);
    expect(error.message).toContain('ended this wait, which had 10s');
  });

  test.each(
    Object.entries({
      'a window': () => assertConsistently(() => true, { duration: '2s' }),
      'a .not': () => expect(no).not.toEventually(true),
      'a .not whose last attempt hangs': () => expect(({ attempt }) => attempt > 1 && never()).not.toEventually(true),
      'a delay': () => waitUntil(() => true, { delay: '2s' }),
    }),
  )('fails %s that does not fit', async (_, wait) => {
    scope.startBody(1000);
    expect(await reportOf(wait())).toContain("The test's own timeout of 1s ended this wait");
    expect(clock.elapsed).toBe(900);
  });

  test('spares a wait that passes at once, however late', async () => {
    scope.startBody(1000);
    clock.stall(950);
    expect(await waitUntil(async () => 'now')).toBe('now');
  });

  test('counts from the body, also for a wait that began before it', async () => {
    clock.after(250, () => scope.startBody(1000));
    await rejectionOf(assertReceive(createMailbox()));
    expect(clock.elapsed).toBe(1150);
  });

  test.each([
    ['is 0', () => scope.startBody(0)],
    ['has stopped with the body', () => (scope.startBody(100), scope.endBody())],
  ])('cuts nothing when it %s', async (_, prepare) => {
    prepare();
    expect((await tryWait(waitUntil(no, { timeout: '1s' }))).ok).toBe(false);
  });

  test('leaves onTimeout half of the margin', async () => {
    scope.startBody(1000);
    expect(await reportOf(waitUntil(no, { onTimeout: never }))).toContain('onTimeout did not finish within 50ms');
  });

  test('does not advise more time when the fake time is spent', async () => {
    mocks.useFakeTimers();
    scope.startBody(1000);
    expect(await reportOf(waitUntil(no, { timeout: '1m' }))).toContain('Its fake time was spent');
  });

  test('makes an idle fake clock spend its budget in time', async () => {
    mocks.useFakeTimers({ now: 0 });
    scope.startBody(1000);
    await waitUntil(() => Date.now() >= 60_000, { timeout: '1m', interval: 10 });
    expect(clock.elapsed).toBe(660);
  });
});

describe('the end of the test', () => {
  test('blames a wait that is still going, stops it and never settles it', async () => {
    const [probe, settled] = [mocks.fn(no), mocks.fn()];
    waitUntil(probe, { message: 'the job' }).then(settled, settled);
    await clock.sleep(5);
    expect(await messagesAtEnd()).toEqual([
      'waitUntil was not awaited: it was still waiting when its test ended. Await or return it, and any function that calls it.',
    ]);
    probe.mockClear();
    await clock.sleep(5000);
    expect([probe.mock.calls, settled.mock.calls]).toEqual([[], []]);
  });

  test('blames only the outer of two waits', async () => {
    void assertEventually(() => waitUntil(no));
    expect(await messagesAtEnd()).toEqual([expect.stringMatching(/^assertEventually was not awaited/)]);
  });

  test('blames nothing in a test that has failed', async () => {
    void waitUntil(no);
    void waitUntil(throwing(crash));
    await clock.sleep(5);
    expect([await messagesAtEnd(true), clock.pending]).toEqual([[], 0]);
  });

  test('spares the losers of Promise.any', async () => {
    await Promise.any([waitUntil(no), waitUntil(() => true)]);
    expect(await messagesAtEnd()).toEqual([]);
  });

  test('reports a rejection that nothing handled, also down a chain', async () => {
    void waitUntil(throwing(crash)).then(no);
    void waitUntil(throwing(new Error('handled'))).catch(no);
    await clock.sleep(5);
    expect(await messagesAtEnd()).toEqual(['crashed']);
  });

  test('leaves later waits with no owner', async () => {
    await scope.end(false);
    expect(await waitUntil(({ attempt }) => attempt === 2)).toBe(true);
  });

  test('runs every finisher that was not cancelled, and reports each error once', async () => {
    scope.onEnd(throwing(crash));
    scope.onEnd(throwing(new Error('cancelled')))();
    scope.onEnd(async (hasFailed) => throwing(new Error(`failed: ${hasFailed}`))());
    scope.fail(crash);
    expect(await messagesAtEnd(true)).toEqual(['crashed', 'failed: true']);
  });

  test('removes listeners', async () => {
    const emitter = new EventEmitter();
    createMailbox().listen(emitter, 'job');
    await scope.end(false);
    expect(emitter.eventNames()).toEqual([]);
  });
});

describe.each(['Node', 'a browser'])('a forgotten helper in %s', (host) => {
  const window = new EventTarget();
  const METHODS = ['addEventListener', 'removeEventListener'];
  beforeEach(() => METHODS.forEach((name) => (globalThis[name] = window[name].bind(window))));
  afterEach(() => METHODS.forEach((name) => delete globalThis[name]));

  const listeners = () => [process.listeners('unhandledRejection'), getEventListeners(window, 'unhandledrejection')];

  /** Tells of a rejection as the host would. A real one would go to the runner. */
  function report(reason) {
    if (host === 'Node') process.emit('unhandledRejection', reason);
    else clock.after(0, () => window.dispatchEvent(Object.assign(new Event('unhandledrejection'), { reason })));
  }

  test('fails its test, beside a wait that nothing took over, and no listener stays', async () => {
    const before = listeners();
    void (async () => await waitUntil(no))().catch(report);
    void assertEventually(() => expect(1).toBe(2));
    await clock.sleep(1);
    expect(await messagesAtEnd()).toEqual([
      expect.stringMatching(/^assertEventually was not awaited/),
      expect.stringMatching(/^waitUntil was not awaited/),
    ]);
    expect(listeners()).toEqual(before);
  });

  test("leaves another's rejection to the runner", async () => {
    void (async () => await waitUntil(no))().catch(() => report(crash));
    await clock.sleep(1);
    expect(await watchRaised(messagesAtEnd)).toEqual({ result: [], raised: [crash] });
  });

  test('does not hear of the end of a test that has failed', async () => {
    const onError = mocks.fn();
    void (async () => await waitUntil(no))().catch(onError);
    await clock.sleep(1);
    expect(await messagesAtEnd(true)).toEqual([]);
    await clock.sleep(1);
    expect(onError).not.toHaveBeenCalled();
  });
});

describe("a callback's failed assertion", () => {
  const failAfter = (ms) => () => clock.sleep(ms).then(() => expect(1).toBe(2));

  test('fails the test if no receive has reported it', async () => {
    const [ignored, received] = [createMailbox(), createMailbox()];
    const [failure] = [ignored, received].map((mailbox) => thrownBy(mailbox.callback(() => expect(1).toBe(2))));
    await rejectionOf(assertReceive(received));
    expect(await scope.end(false)).toEqual([failure]);
  });

  test('fails the test in which a callback from a hook is called', async () => {
    tests.current = undefined;
    const callback = createMailbox().callback(() => expect(1).toBe(2));
    tests.current = () => scope;
    const failure = thrownBy(callback);
    expect(await scope.end(false)).toEqual([failure]);
  });

  test('is raised if its test is over, or if there is none', async () => {
    const late = createMailbox().callback(() => expect(1).toBe(2));
    await scope.end(false);
    const loose = createMailbox().callback(() => expect(1).toBe(3));
    const { result: failures, raised } = await watchRaised(() => [late, loose].map(thrownBy));
    expect(raised).toEqual(failures);
  });

  test('is waited for at the end of the test, for no longer than it takes', async () => {
    createMailbox().callback(failAfter(99))().catch(no);
    expect([(await scope.end(false)).length, clock.elapsed, clock.pending]).toEqual([1, 99, 0]);
  });

  test('is waited for 100 ms in all', async () => {
    const callback = createMailbox().callback(never);
    [1, 2, 3].forEach(callback);
    expect([await scope.end(false), clock.elapsed]).toEqual([[], 100]);
  });
});

describe("React's act warnings", () => {
  beforeEach(() => void (globalThis.IS_REACT_ACT_ENVIRONMENT = true));
  afterEach(() => void delete globalThis.IS_REACT_ACT_ENVIRONMENT);
  const areOn = () => globalThis.IS_REACT_ACT_ENVIRONMENT;

  test('stay on in a wait that passes at once, and are otherwise off until React has had time to render', async () => {
    expect([await waitUntil(areOn), clock.elapsed]).toEqual([true, 0]);
    clock.testTimers = 1;
    await waitUntil(() => !areOn() && clock.elapsed >= 10);
    expect([areOn(), clock.elapsed]).toEqual([true, 11]);
  });

  test('are on again at once when the test ends', async () => {
    void waitUntil(no);
    const during = areOn();
    void scope.end(true);
    expect([during, areOn()]).toEqual([false, true]);
  });
});
