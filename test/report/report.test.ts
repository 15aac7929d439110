import assert from 'node:assert';
import { serialize } from 'node:v8';
import { assertConsistently, assertEventually, eventually, like, waitForValue, waitUntil } from 'expect-eventually';
import { mocks, never, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const options = { timeout: 100, interval: 10 };
const job = changing({ 0: { status: 'queued' }, 20: { status: 'running' }, 50: { status: 'failed' } });
const historyIn = (report) => report.slice(report.indexOf('Seen, oldest first')).split('\n').slice(1);

describe('a timeout', () => {
  test('names the wait, diffs the last value and lists what was seen', async () => {
    const report = await reportOf(waitForValue(job, { status: 'done' }, { ...options, message: 'import finishes' }));
    expect(report.split('\n')[0]).toBe('import finishes: timed out after 100ms (11 attempts)');
    expect(report).toMatch(/- Expected\n +\+ Received[^]*- +"status": "done",\n +\+ +"status": "failed",/);
    expect(historyIn(report)).toEqual([
      '      0ms  ×2  {"status": "queued"}',
      '     20ms  ×3  {"status": "running"}',
      '     50ms  ×6  {"status": "failed"}',
    ]);
  });

  test('has the facts as fields', async () => {
    const error = await rejectionOf(waitForValue(job, 'done', options));
    expect([error.timeout, error.elapsed, error.attempts, error.lastValue]).toEqual([100, 101, 11, job()]);
    expect(error.history[1]).toEqual({ at: 20, count: 3, value: { status: 'running' } });
  });

  test.each([
    ['expect', () => expect(job()).toEqual({ status: 'done' })],
    ['node:assert', () => assert.deepStrictEqual(job(), { status: 'done' })],
  ])('of a block shows what %s received, and its diff once', async (_, block) => {
    const error = await rejectionOf(assertEventually(block, options));
    expect(error.history.map(({ value }) => value.status)).toEqual(['queued', 'running', 'failed']);
    expect(error.lastValue).toEqual({ status: 'failed' });
    expect(error.message.match(/- +"?status"?: ["']done/g)).toHaveLength(1);
    expect(error.cause.stack).toContain('report.test.ts');
  });

  test('of a stricter matcher shows both values as they are', async () => {
    const report = await reportOf(assertEventually(() => expect({ a: undefined }).toStrictEqual({}), { timeout: 0 }));
    expect(report).toContain('"a": undefined');
  });

  test('of a block shows the message of an error that received nothing', async () => {
    const block = () => throwing(new Error(`job is ${job().status}\nmore`))();
    expect(historyIn(await reportOf(eventually(block, options)))[1]).toBe('     20ms  ×3  job is running');
  });

  test("points at the user's wait, and next at the assertion that failed", async () => {
    const block = () => expect(1).toBe(2);
    const here = new Error().stack.split('\n')[1];
    const { stack } = await rejectionOf(assertEventually(block, { timeout: 0 }));
    const lineOf = (frame) => Number(/:(\d+):\d+\)?$/.exec(frame)[1]);
    const frames = stack.split('\n').filter((line) => /^\s+at /.test(line));
    expect(frames.slice(0, 2).map(lineOf)).toEqual([lineOf(here) + 1, lineOf(here) - 1]);
  });

  test('of a window lists what held before the miss', async () => {
    const report = await reportOf(assertConsistently(() => job().status === 'queued', { interval: 10 }));
    expect(historyIn(report)).toEqual(['      0ms  ×2  passed', '     20ms  ×1  false']);
  });
});

describe('the history', () => {
  test('keeps the first and the latest entries, and counts the rest', async () => {
    const error = await rejectionOf(waitForValue(({ attempt }) => attempt, 0, { maxAttempts: 100 }));
    expect(error.history.map(({ value }) => value)).toEqual([1, 2, 3, 94, 95, 96, 97, 98, 99, 100]);
    expect(historyIn(error.message)[3].trim()).toBe('…  90 more changes');
  });

  test('shows an object that is mutated in place as it was', async () => {
    const state = { items: [], ids: new Set() };
    const probe = ({ attempt }) => (state.items.push(attempt), state.ids.add(attempt), state);
    const { history } = await rejectionOf(waitForValue(probe, 0, { maxAttempts: 2 }));
    expect(history[0].value).toEqual({ items: [1], ids: new Set([1]) });
  });

  test('tells a message from a string with the same text', async () => {
    const probe = ({ attempt }) => (attempt === 1 ? 'busy' : throwing(new Error('busy'))());
    const report = await reportOf(waitForValue(probe, 0, { maxAttempts: 2, retryOn: 'any' }));
    expect(historyIn(report).map((line) => line.split('  ').at(-1))).toEqual(['"busy"', 'busy']);
  });

  test('shows line breaks and terminal codes in place of obeying them', async () => {
    const error = await rejectionOf(waitForValue(() => ({ text: 'a\n\u001b[2Jb %s $&' }), 0, options));
    expect(historyIn(error.message)).toEqual(['      0ms  ×11  {"text": "a\\n\\u001b[2Jb %s $&"}']);
  });
});

describe('awkward values', () => {
  const circular = { name: 'loop' };
  circular.self = circular;
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();

  test.each([
    ['a circular object', circular, '[Circular]'],
    ['a BigInt', { size: 10n }, '10n'],
    [
      'a throwing getter',
      Object.defineProperty({}, 'a', { get: throwing(new Error('no')), enumerable: true }),
      'threw',
    ],
    ['a revoked proxy', [proxy], 'threw'],
    ['an object with no prototype', Object.assign(Object.create(null), { a: 1 }), '"a": 1'],
    ['a promise', Promise.resolve(), '["[Promise]"]'],
    ['a buffer of text', Buffer.from('hi'), 'Buffer "hi"'],
    ['a buffer of other bytes', Buffer.from([0, 255]), '{"data": [0, 255], "type": "Buffer"}'],
    ['a symbol', Symbol('tag'), 'Symbol(tag)'],
    ['a function', { run() {} }, '[Function run]'],
    ['a Map', new Map([['a', 1]]), '"a" => 1'],
    ['undefined', undefined, 'undefined'],
    ['a huge string', 'x'.repeat(1e6), 'more characters'],
    ['a huge array', Array.from({ length: 1e5 }, (_, id) => ({ id })), 'more'],
    ['a huge buffer', Buffer.alloc(1e6), 'more'],
    ['a deep list', Array.from({ length: 5000 }).reduce((next) => ({ next }), {}), '[Object]'],
  ])('%s prints, in bounded space, and crosses to another process', async (_, value, text) => {
    const error = await rejectionOf(waitForValue(() => [value], [], { maxAttempts: 2 }));
    expect(error.message).toContain(text);
    expect(error.message.length).toBeLessThan(5000);
    expect(() => [JSON.stringify(error), serialize({ ...error })]).not.toThrow();
  });

  test.each([
    ['a string', 'boom', 'Threw "boom"'],
    ['undefined', undefined, 'Threw undefined'],
    ['a frozen error', Object.freeze(new RangeError('cold')), 'RangeError: cold'],
    ['an error with no message', new Error(), 'Error'],
    ['an error whose message is no string', Object.assign(new Error(), { message: { code: 5 } }), 'code'],
  ])('%s that was thrown prints', async (_, thrown, text) => {
    const error = await rejectionOf(eventually(throwing(thrown), options));
    expect(error.message).toContain(text);
    expect(error.cause).toBe(thrown);
  });
});

describe('onTimeout', () => {
  const reportWith = (onTimeout) => reportOf(waitUntil(() => false, { ...options, onTimeout }));

  test.each([
    ['text', () => 'queue:\nempty', 'onTimeout:\n  queue:\n  empty'],
    ['a promise of a value', async () => ({ rows: 0 }), 'onTimeout:\n  {"rows": 0}'],
    ['an error', throwing(new Error('no logs')), 'onTimeout threw:\n  no logs'],
    ['a hang', never, 'onTimeout did not finish within 1s.'],
  ])('adds %s to the report', async (_, onTimeout, text) => {
    const report = await reportWith(onTimeout);
    expect(report).toMatch(/^waitUntil: timed out/);
    expect(report).toContain(text);
    expect(clock.pending).toBe(0);
  });

  test('runs once, and only on a timeout', async () => {
    const onTimeout = mocks.fn();
    await waitUntil(() => true, { onTimeout });
    await rejectionOf(waitUntil(throwing(new Error('crashed')), { onTimeout }));
    expect(await reportWith(onTimeout)).not.toContain('onTimeout');
    expect(onTimeout).toHaveBeenCalledTimes(1);
  });
});

describe('a failure', () => {
  const now = { maxAttempts: 2 };

  test('shows the whole value if that lacks the fields that like names', async () => {
    for (const value of [{ error: 'db down' }, { id: 7, error: 'db down' }, new Error('db down')]) {
      const report = await reportOf(expect(() => value).toEventually(like({ id: 7, status: 'paid' }), now));
      expect(report.match(/db down/g)).toHaveLength(2);
    }
  });

  test('never shows a value as different from itself', async () => {
    const waits = [
      assertEventually(() => expect(1).not.toBe(1), now),
      assertEventually(() => expect(1).toBeGreaterThan(1), now),
      expect(() => Symbol('a')).toEventually(Symbol('a'), now),
    ];
    for (const report of await Promise.all(waits.map(reportOf)))
      expect(report).not.toMatch(/Expected: (.+)\s+Received: \1$/m);
  });

  test('shows the control codes of its name, and does not obey them', async () => {
    expect(await reportOf(assertEventually(() => false, { ...now, message: 'a\u001b[2Jb' }))).toMatch(
      /^a\\u001b\[2Jb: gave up/,
    );
  });
});
