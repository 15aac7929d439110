import {
  assertEventually,
  eventually,
  like,
  tryWait,
  waitForCase,
  waitForFirst,
  waitForValue,
  waitUntil,
  WaitTimeoutError,
} from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const inTurn =
  (...results) =>
  ({ attempt }) =>
    results[attempt - 1];
const crash = new Error('crashed');

describe('assertEventually', () => {
  test('passes on a truthy result, and on no other', async () => {
    expect(await assertEventually(inTurn(false, 0, '', null, NaN, 'ready'))).toBe('ready');
    expect(await assertEventually(inTurn(false, undefined, 'later'))).toBe('later');
  });

  test('counts the assertions of the deciding attempt, and of no other', async () => {
    expect.assertions(3);
    await assertEventually(async ({ attempt }) => {
      expect(await attempt).toBeGreaterThan(1);
      expect(attempt).toBe(4);
    });
    await assertEventually(() => waitForValue(inTurn(1, 2), (n) => expect(n).toBe(2)));
  });

  test('says why a falsy value is no pass', async () => {
    expect(await reportOf(assertEventually(() => waitForValue(() => 0, 0)))).toContain(
      'returned 0. A falsy result means',
    );
  });

  test('retries an async block', async () => {
    const status = changing({ 0: 'queued', 10: 'done' });
    await assertEventually(async () => expect(await status()).toBe('done'));
    expect(clock.elapsed).toBe(10);
  });
});

test('waitUntil resolves with the first truthy value', async () => {
  expect(await waitUntil(inTurn(undefined, null, 0, 'first', 'second'))).toBe('first');
});

test('waitForValue resolves with the very value that matched', async () => {
  const done = { status: 'done', rows: 3 };
  expect(await waitForValue(inTurn(undefined, { status: 'queued' }, done), like({ status: 'done' }))).toBe(done);
});

describe('eventually', () => {
  test('retries any error and false', async () => {
    const action = mocks.fn().mockRejectedValueOnce(crash).mockReturnValueOnce(false).mockReturnValue('up');
    expect(await eventually(action)).toBe('up');
  });

  test.each([0, '', null, undefined])('resolves with %j', async (result) => {
    expect(await eventually(inTurn(result, 'later'))).toBe(result);
  });

  test('has the last error as its cause', async () => {
    expect((await rejectionOf(eventually(throwing(crash), { timeout: 5 }))).cause).toBe(crash);
  });
});

describe('waitForCase', () => {
  const status = changing({ 0: 'queued', 10: 'done' });

  test('calls the probe once an attempt, and runs the first matching clause from the top once', async () => {
    const probe = mocks.fn(inTurn(1, 2, 10));
    const handlers = [mocks.fn(), mocks.fn(async (value) => `big ${value}`), mocks.fn()];
    const cases = [0, (value) => value > 5, 10].map((pattern, i) => [pattern, handlers[i]]);
    expect(await waitForCase(probe, cases)).toBe('big 10');
    expect([probe, ...handlers].map((spy) => spy.mock.calls.length)).toEqual([3, 0, 1, 0]);
  });

  test('goes on to the next clause when a pattern fails an assertion', async () => {
    const cases = [
      [(value) => expect(value).toBe('done'), () => 'first'],
      ['queued', () => 'second'],
    ];
    expect(await waitForCase(status, cases)).toBe('second');
  });

  test("never retries a handler's error", async () => {
    const handler = mocks.fn(() => expect(1).toBe(2));
    expect(await rejectionOf(waitForCase(status, [['done', handler]]))).not.toBeInstanceOf(WaitTimeoutError);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("does not take a handler's own timeout for a reason to run otherwise", async () => {
    const handler = () => waitUntil(() => false, { timeout: 0 });
    await expect(waitForCase(status, [['done', handler]], { otherwise: () => 1 })).rejects.toThrow('waitUntil');
  });

  test('lists every pattern when none matches', async () => {
    const cases = ['a', 'b'].map((pattern) => [pattern, () => 1]);
    expect(await reportOf(waitForCase(status, cases))).toMatch(/Expected: "a"\s+or: "b"\s+Received: "done"/);
  });

  test('runs otherwise on the last value at the timeout', async () => {
    const wait = (otherwise) => waitForCase(() => 'queued', [['done', () => 1]], { timeout: 5, otherwise });
    expect(await wait((last) => `still ${last}`)).toBe('still queued');
    expect(await wait([['queued', () => 'waiting']])).toBe('waiting');
    await expect(wait([['running', () => 'busy']])).rejects.toThrow('timed out');
  });

  test('does not run otherwise on another error', async () => {
    expect(await rejectionOf(waitForCase(throwing(crash), [[1, () => 1]], { otherwise: () => 2 }))).toBe(crash);
  });

  test.each([[[]], [['done', () => 1]], [[['done']]], [[['done', 1]]], [undefined]])('refuses %j', async (cases) => {
    await expect(waitForCase(status, cases)).rejects.toThrow('must be a list of one or more [pattern, handler] pairs');
  });

  test('refuses a bad otherwise before it is needed', async () => {
    await expect(waitForCase(() => 1, [[1, () => 1]], { otherwise: 5 })).rejects.toThrow('Option "otherwise"');
  });
});

describe('waitForFirst', () => {
  test('runs the first truthy condition from the top, with its value', async () => {
    const last = mocks.fn(changing({ 10: 'c' }));
    const branches = [
      [({ user }) => user.name, () => 'never'],
      [async () => changing({ 10: 'b' })(), (value) => `got ${value}`],
      [last, () => 'too late'],
    ];
    expect(await waitForFirst(branches)).toBe('got b');
    expect(last.mock.results.map(({ value }) => value)).not.toContain('c');
  });

  test('runs otherwise at the timeout', async () => {
    expect(await waitForFirst([[() => false, () => 1]], { timeout: 5, otherwise: () => 2 })).toBe(2);
  });

  test('ends on an error that is not retried', async () => {
    expect(await rejectionOf(waitForFirst([[throwing(crash), () => 1]]))).toBe(crash);
  });

  test('refuses a condition that is no function', async () => {
    await expect(waitForFirst([[true, () => 1]])).rejects.toThrow('[condition, handler] pairs');
  });
});

describe('tryWait', () => {
  test('gives the value, or the timeout', async () => {
    expect(await tryWait(waitUntil(() => 5))).toEqual({ ok: true, value: 5 });
    expect(await tryWait(waitUntil(() => 0))).toEqual({ ok: false, error: expect.any(WaitTimeoutError) });
  });

  test('lets other errors through', async () => {
    expect(await rejectionOf(tryWait(waitUntil(throwing(crash))))).toBe(crash);
  });

  test('refuses a function', async () => {
    await expect(tryWait(() => true)).rejects.toThrow('tryWait(waitUntil(…))');
  });
});
