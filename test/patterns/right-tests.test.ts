import { assertConsistently, assertEventually, configure, createMailbox, eventually, like } from 'expect-eventually';
import { assertReceive, refuteReceive, waitUntil } from 'expect-eventually';
import { isVitest, mocks, never, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

// The other side of slips.test.ts: what looks like a slip and is right.
useVirtualClock();

const undo = [];
const configureForTest = (defaults) => void undo.push(configure(defaults));
afterEach(() => undo.splice(0).forEach((it) => it()));

const coded = (code) => throwing(Object.assign(new Error(code), { code }));

describe('a right test', () => {
  test.each(
    Object.entries({
      'a Response that is ok': () => new Response(''),
      'a Response that it asserted on': () => (expect(1).toBe(1), new Response('', { status: 500 })),
      'its assertion': () => expect(1).toBe(1),
      'an assertion on a promise': () => expect(Promise.resolve(1)).resolves.toBe(1),
      'nothing after a spy matcher': () => void expect(mocks.fn()).not.toHaveBeenCalled(),
      'nothing after an assertion after an await': async () => void expect(await 1).toBe(1),
      'nothing after an inner wait': async () => void (await waitUntil(() => true)),
      'an empty list that it asserted on': () => (expect([]).toHaveLength(0), []),
      'an object with a field named toBe': () => ({ toBe() {} }),
      ...(isVitest && {
        "Chai's property assertion": () => expect(true).to.be.true,
        "Chai's method that delegates": () => expect({ a: 1 }).to.include({ a: 1 }),
        "nothing after Chai's assert": () => assert.equal(1, 1),
        "an inner wait's assertion": () => assertEventually(() => expect(1).to.equal(1)),
      }),
    }),
  )('a block may return %s', async (_, block) => {
    await expect(block).toEventuallyPass({ timeout: 0 });
  });

  test('a block may be a spy that has something to do', async () => {
    expect(await assertEventually(mocks.fn().mockReturnValueOnce(false).mockReturnValueOnce(7))).toBe(7);
  });

  test.each(
    Object.entries({
      'a missing file': [coded('ENOENT')],
      'a failed query': [throwing(Object.assign(new Error('Unable to find'), { name: 'TestingLibraryElementError' }))],
      'an error that its own retryOn names': [coded('ECONNREFUSED'), { retryOn: 'ECONNREFUSED' }],
      'one answer among errors': [({ attempt }) => (attempt === 5 ? 'queued' : coded('ECONNREFUSED')())],
    }),
  )('a negative wait passes on %s', async (_, [probe, options]) => {
    configureForTest({ retryOn: 'any' });
    await expect(probe).not.toEventually('failed', options);
    await expect(probe).not.toConsistently('failed', options);
  });

  test('a refutation passes when the other reading of its pattern does not match either', async () => {
    const mailbox = createMailbox();
    mailbox.callback()({ id: 8 }, 'declined');
    mailbox.send([{ id: 7 }]);
    mailbox.send({ rows: null });
    await refuteReceive(mailbox, like({ id: 7 }));
    await refuteReceive(mailbox, like({ rows: (rows) => rows > 0 }));
    expect(mailbox.size).toBe(3);
  });

  test('a function in a pattern that is meant as itself is not called', async () => {
    let calls = 0;
    const onDone = () => ++calls;
    for (const value of [{ id: 1, onDone() {} }, { id: 1 }, { id: 2, onDone: 5 }]) {
      await expect(() => value).not.toEventually(like({ onDone, id: 1 }));
    }
    expect(calls).toBe(0);
  });

  test('a last argument may look like options', async () => {
    const spy = mocks.fn();
    spy('a', { timeout: 1 });
    await expect(spy).not.toEventuallyHaveBeenCalledWith('a', { timeout: 50 });
    await expect(spy).toEventuallyHaveBeenCalledWith('a', { timeout: 1 });
  });

  test('eventually takes undefined and an empty list', async () => {
    expect([await eventually(() => undefined), await eventually(() => [])]).toEqual([undefined, []]);
  });
});

describe('nothing', () => {
  test.each([[[]], [new Set()], [new Map()], [Buffer.alloc(0)], [new URLSearchParams()], [undefined]])(
    'a block waits while it returns %o',
    async (empty) => {
      expect(await assertEventually(changing({ 0: empty, 20: [1] }))).toEqual([1]);
    },
  );

  test('a refutation needs one message that its pattern could judge, or none at all', async () => {
    const mailbox = createMailbox();
    const isFatal = (message) => message.error.isFatal;
    await refuteReceive(mailbox, isFatal);
    clock.after(50, () => mailbox.send({}));
    expect(await reportOf(refuteReceive(mailbox, isFatal))).toContain('saw only errors');
    mailbox.send({ error: { isFatal: false } });
    await refuteReceive(mailbox, isFatal);
    mailbox.send({ error: { isFatal: true } });
    await assertReceive(mailbox, isFatal);
  });
});

describe('no calls', () => {
  test('is watched as a window, or for a timeout that is given', async () => {
    await expect(mocks.fn()).toEventuallyHaveBeenCalledTimes(0);
    expect(clock.elapsed).toBe(101);
    await expect(mocks.fn()).toEventuallyHaveBeenCalledTimes(0, { timeout: 300 });
    expect(clock.elapsed).toBe(402);
  });
});

describe('a wait that watches', () => {
  const watchers = Object.entries({
    'a window': (probe, options) => assertConsistently(probe, { duration: 1000, ...options }),
    'a .not': (probe, options) => expect(probe).not.toEventually(false, { timeout: 1000, ...options }),
  });

  describe.each(watchers)('such as %s', (_, watch) => {
    test.each([500, 733, 998])('sees a state of one millisecond at %d', async (at) => {
      await rejectionOf(watch(() => clock.elapsed !== at));
      expect(clock.elapsed).toBe(at);
    });

    test('leaves nine tenths of the CPU to others', async () => {
      let busy = 0;
      await watch(() => (clock.stall(2), (busy += 2), true));
      expect(busy / clock.elapsed).toBeLessThanOrEqual(0.1);
    });

    test('does not look away after one slow attempt', async () => {
      await rejectionOf(watch(({ attempt }) => (attempt === 100 && clock.stall(20), clock.elapsed !== 130)));
      expect(clock.elapsed).toBe(130);
    });

    test('backs off with a probe that is asynchronous', async () => {
      let calls = 0;
      await watch(async () => ++calls > 0);
      expect(calls).toBeLessThan(70);
    });

    test.each([80, 900])('finishes a last attempt that takes %d ms', async (ms) => {
      const slowly = (isUp) => () => clock.sleep(ms).then(isUp);
      expect(
        (
          await rejectionOf(
            watch(
              slowly(() => clock.elapsed < 1000 + ms),
              { interval: 500 },
            ),
          )
        ).message,
      ).toMatch(/but (did|failed) after/);
      await watch(slowly(() => true));
    });

    test('fails on a hang beside a fake heartbeat', async () => {
      mocks.useFakeTimers({ now: 0 });
      setInterval(() => {}, 100);
      const report = await reportOf(watch(() => Date.now() < 700 || never())).finally(() => mocks.useRealTimers());
      expect(report).toContain('could not watch');
    });
  });
});

describe('a near miss', () => {
  const deep = () => Array.from({ length: 1e5 }).reduce((next) => ({ next }), null);

  test('takes every loosening at once', async () => {
    const calls = createMailbox();
    void calls.deferred()({ rows: 3, log: Buffer.from('fatal'), id: 7 }, 'again');
    const part = { rows: (rows) => rows > 0, log: /fatal/ };
    for (const pattern of [{ args: [part] }, like({ args: part }), part]) {
      expect(await reportOf(refuteReceive(calls, pattern))).toMatch(/is not called[^]*never equals bytes/);
    }
    await refuteReceive(calls, { args: [{ ...part, id: 8 }] });
  });

  test('is not made of an empty object, a spy, a class or a function with no parameter', async () => {
    class Spinner {
      constructor(props) {
        this.props = props;
      }
    }
    for (const pattern of [{}, { type: {} }, { type: mocks.fn((it) => it) }, { type: Spinner }, { type: () => 1 }]) {
      await expect(() => ({ type: 'div', id: 1 })).not.toEventually(pattern, { timeout: 0 });
    }
  });

  test('cannot be ruled out if the comparison overflows the stack, whatever is retried', async () => {
    const wait = expect(deep).not.toEventually(deep(), { retryOn: 'any', timeout: 0 });
    expect(await reportOf(wait)).toContain('Maximum call stack');
  });
});

test('the advice on a list of arguments gives a pattern that matches', async () => {
  const calls = createMailbox();
  calls.callback()(null, 'ada', 2);
  expect(await reportOf(refuteReceive(calls, 'ada'))).toContain('[null, "ada", expect.anything()]');
  expect(await reportOf(refuteReceive(calls, [null]))).toContain('[null, expect.anything(), expect.anything()]');
  void calls.deferred()('bob');
  expect(await reportOf(refuteReceive(calls, ['bob']))).toContain('like({ args:');
});
