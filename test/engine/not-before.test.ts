import * as api from 'expect-eventually';
import { mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

/** Each wait, for something that `after` makes happen. */
const WAITS = Object.entries({
  waitUntil: ({ spy }, options) => api.waitUntil(() => spy.mock.calls.length, options),
  waitForValue: ({ spy }, options) => api.waitForValue(async () => spy.mock.calls.length, 1, options),
  assertEventually: ({ spy }, options) => api.assertEventually(() => expect(spy).toHaveBeenCalled(), options),
  eventually: ({ spy }, options) => api.eventually(() => spy.mock.calls.length > 0, options),
  expectEventually: ({ spy }, options) => api.expectEventually(spy, options).toHaveBeenCalled(),
  waitForCase: ({ spy }, options) => api.waitForCase(() => spy.mock.calls.length, [[1, () => 1]], options),
  waitForFirst: ({ spy }, options) => api.waitForFirst([[() => spy.mock.calls.length, () => 1]], options),
  toEventuallyHaveBeenCalled: ({ spy }, options) => expect(spy).toEventuallyHaveBeenCalled(options),
  toEventuallyHaveBeenCalledTimes: ({ spy }, options) => expect(spy).toEventuallyHaveBeenCalledTimes(1, options),
  'assertReceive on a spy': ({ spy }, options) => api.assertReceive(spy, expect.anything(), options),
  assertReceive: ({ mailbox }, options) => api.assertReceive(mailbox, 'done', options),
  assertReceiveAll: ({ mailbox }, options) => api.assertReceiveAll(mailbox, ['done'], options),
  toReceive: ({ mailbox }, options) => expect(mailbox).toReceive('done', options),
});

function happening(ms, after) {
  const mailbox = api.createMailbox();
  const spy = mocks.fn(() => mailbox.send('done'));
  if (ms < 0) spy();
  else after(ms, spy);
  return { spy, mailbox };
}

describe('on the real clock', () => {
  useVirtualClock();
  const at = (ms) => happening(ms, (delay, action) => clock.after(delay, action));

  describe.each(WAITS)('%s', (_, wait) => {
    test.each([300, 450])('passes at %d ms', async (ms) => {
      await wait(at(ms), { notBefore: '300ms' });
      expect(clock.elapsed).toBeGreaterThanOrEqual(ms);
    });

    test.each([-1, 3, 290])('fails before its time for what happens at %d ms', async (ms) => {
      const error = await rejectionOf(wait(at(ms), { notBefore: 300 }));
      expect(error.name).toBe('WaitError');
      expect(error.message).toMatch(
        /should not pass before 300ms, but did after \d+ms[^]*too early:[^]*leave a margin/,
      );
      expect(clock.elapsed).toBeLessThan(300);
    });

    test('is not blinded by a long interval, or by a wakeOn that stays silent', async () => {
      for (const options of [{ interval: 1000 }, { wakeOn: api.createNotifier() }]) {
        expect(await reportOf(wait(at(3), { notBefore: 300, ...options }))).toContain('should not pass before');
      }
    });
  });

  test('a wait sees a state of one millisecond until then, and backs off afterwards', async () => {
    expect(await reportOf(api.waitUntil(() => clock.elapsed === 777, { notBefore: 1000 }))).toContain('after 777ms');
    const { attempts } = await rejectionOf(api.waitUntil(() => false, { notBefore: 100 }));
    expect(attempts).toBeLessThan(200);
  });

  test('a message counts from its arrival, though the process stalls before it is examined', async () => {
    const mailbox = api.createMailbox();
    clock.after(5, () => (mailbox.send('done'), clock.stall(400)));
    expect(await reportOf(api.assertReceive(mailbox, 'done', { notBefore: 300 }))).toContain('but did after 5ms');
    expect(mailbox.messages).toEqual(['done']);
  });

  test('each of several messages counts', async () => {
    const { mailbox } = at(300);
    mailbox.send('started');
    expect(await reportOf(api.assertReceiveAll(mailbox, ['started', 'done'], { notBefore: 300 }))).toMatch(
      /did after 0ms[^]*Received: "started"/,
    );
  });

  test('a slow attempt counts from its start', async () => {
    const probe = () => clock.sleep(400).then(() => true);
    expect(await reportOf(api.waitUntil(probe, { notBefore: 300 }))).toContain('but did after 0ms');
  });

  test('being early is no timeout', async () => {
    const onTimeout = mocks.fn();
    const options = { notBefore: 300, onTimeout, otherwise: onTimeout };
    await rejectionOf(api.tryWait(api.waitForFirst([[() => true, () => 1]], options)));
    expect(onTimeout).not.toHaveBeenCalled();
  });

  test.each([0.1, 10])('timeoutScale %d leaves it alone', async (timeoutScale) => {
    const undo = api.configure({ timeoutScale });
    const { mailbox } = at(300);
    const wait = api.assertReceive(mailbox, 'done', { notBefore: 300, timeout: 400 });
    undo();
    expect(await wait).toBe('done');
  });

  test.each([
    [{ notBefore: '4s' }, 'Option "notBefore" must fit within "timeout" (3s), but got 4s.'],
    [{ notBefore: '4s', deadline: new Date(0) }, 'must fit within "deadline"'],
    [{ notBefore: 5, delay: 1 }, 'does not go with "delay"'],
    [{ notBefore: Infinity }, 'a finite duration'],
    [{ notbefore: 5 }, 'Did you mean "notBefore"?'],
  ])('%o is refused', async (options, text) => {
    expect(await reportOf(api.waitUntil(() => true, options))).toContain(text);
  });

  test('it is refused for no calls, and in configure', async () => {
    for (const options of [{ notBefore: 5 }, { notBefore: 5, timeout: 10 }]) {
      expect(await reportOf(expect(mocks.fn()).toEventuallyHaveBeenCalledTimes(0, options))).toContain('not apply');
    }
    expect(() => api.configure({ notBefore: 5 })).toThrow('does not apply here');
  });
});

describe('under fake timers', () => {
  beforeEach(() => void mocks.useFakeTimers());
  afterEach(() => void mocks.useRealTimers());
  const at = (ms) => happening(ms, (delay, action) => setTimeout(action, delay));

  describe.each(WAITS)('%s', (_, wait) => {
    test('passes at the very millisecond, which may be the timeout', async () => {
      const start = Date.now();
      await wait(at(60_000), { notBefore: '1m', timeout: '1m' });
      expect(Date.now() - start).toBe(60_000);
    });

    test.each([{}, { interval: 1000 }])('fails a millisecond sooner, with %o', async (options) => {
      const report = await reportOf(wait(at(299), { notBefore: 300, ...options }));
      expect(report).toContain('should not pass before 300ms, but did after 299ms');
    });
  });

  test('real time does not count', async () => {
    const { mailbox } = at(3);
    setTimeout(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30), 1);
    expect(await reportOf(api.assertReceive(mailbox, 'done', { notBefore: 10 }))).toContain('but did after 3ms');
  });

  test.each(['jump', 'hold'])('a message counts from its arrival if the test moves the clock (%s)', async (mode) => {
    const wait = api.assertReceive(at(3).mailbox, 'done', { notBefore: '1m', timeout: '1m', fakeTimers: mode });
    mocks.advanceTimersByTime(60_000);
    expect(await reportOf(wait)).toContain('should not pass before 1m');
  });

  test('a failure says when each message came', async () => {
    const { mailbox } = at(250);
    mailbox.send('queued');
    mocks.advanceTimersByTime(40);
    expect(await reportOf(api.assertReceive(mailbox, 'done', { notBefore: 300 }))).toMatch(
      /"queued" {2}\(40ms before the wait\)\s+"done" {2}\(after 210ms\)/,
    );
  });
});

test('an early pass is not blamed on stableFor', async () => {
  const report = await reportOf(expect(() => true).toEventually(true, { notBefore: 2000, stableFor: 20 }));
  expect(report).toContain('too early');
  expect(report).not.toContain('not for that long');
});
