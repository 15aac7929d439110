import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { assertConsistently, assertEventually, waitUntil } from 'expect-eventually';
import sinon from 'sinon';
import { codesOf } from '../../src/options/retry-on.js';
import { mocks, rejectionOf, throwing } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

async function isRetried(block, options = {}) {
  const counted = mocks.fn(block);
  await rejectionOf(assertEventually(counted, { maxAttempts: 2, ...options }));
  return counted.mock.calls.length === 2;
}

expect.extend({ toBeEven: (value) => ({ pass: value % 2 === 0, message: () => 'odd' }) });

describe('by default', () => {
  test.each(
    Object.entries({
      'a failed expect': () => expect(1).toBe(2),
      'a failed custom matcher': () => expect(1).toBeEven(),
      'a failed call matcher': () => expect(mocks.fn()).toHaveBeenCalled(),
      'a failed .resolves': () => expect(Promise.resolve(1)).resolves.toBe(2),
      'a rejection under .resolves': () => expect(Promise.reject(new Error('no'))).resolves.toBe(2),
      'a resolution under .rejects': () => expect(Promise.resolve(1)).rejects.toThrow(),
      'a failed toThrow': () => expect(() => 1).toThrow(),
      'node:assert': () => assert.deepStrictEqual({ a: 1 }, { a: 2 }),
      'assert.match on undefined': () => assert.match(undefined, /a/),
      'sinon.assert': () => sinon.assert.called(sinon.spy()),
      'a wait that timed out': () => waitUntil(() => false, { timeout: 0 }),
      'a waiting matcher that failed': () => expect(() => 1).toConsistently(2),
      'a property of undefined': ({ job }) => job.status,
      'a property of null': ({ job = null }) => job.status,
      'destructuring undefined': ({ job }) => (({ status }) => status)(job),
      'iterating undefined': ({ jobs }) => (([first]) => first)(jobs),
      'the keys of undefined': ({ job }) => Object.keys(job),
    }),
  )('retries %s', async (_, block) => {
    expect(await isRetried(block)).toBe(true);
  });

  const matcherCalls = Object.entries({
    toBe: [1],
    toEqual: [{}],
    toStrictEqual: [{}],
    toBeTruthy: [],
    toBeNaN: [],
    toBeCloseTo: [1],
    toBeGreaterThan: [1],
    toBeGreaterThanOrEqual: [1],
    toBeLessThan: [-1],
    toBeLessThanOrEqual: [-1],
    toBeInstanceOf: [Map],
    toContain: ['a'],
    toContainEqual: [{}],
    toHaveLength: [1],
    toHaveProperty: ['a'],
    toMatch: [/a/],
    toMatchObject: [{ a: 1 }],
    toHaveBeenCalled: [],
  });

  describe.each([undefined, null])('on %s', (nothing) => {
    test.each(matcherCalls)('retries %s', async (name, args) => {
      expect(await isRetried(() => expect(nothing)[name](...args))).toBe(true);
    });
  });

  test.each(
    Object.entries({
      "the user's own error": throwing(new Error('job crashed')),
      'a ReferenceError': () => notDefined,
      'a call of what is no function': ({ attempt }) => attempt(),
      'an error that only reads like a missing value': throwing(new Error('Cannot read properties of the file')),
      "one of Node's errors": () => readFileSync('/no/such/file'),
      'a matcher that was misused': () => expect('text').toBeGreaterThan(1),
      'a string': throwing('crashed'),
      undefined: throwing(undefined),
    }),
  )('ends at once on %s', async (_, block) => {
    expect(await isRetried(block)).toBe(false);
  });

  test('passes an error on unchanged, with its own stack', async () => {
    const error = new Error('job crashed');
    const { stack } = error;
    expect(await rejectionOf(assertEventually(async () => Promise.reject(error)))).toBe(error);
    expect([error.message, error.stack, Object.keys(error)]).toEqual(['job crashed', stack, []]);
  });
});

describe('retryOn', () => {
  class Busy extends Error {}
  class VeryBusy extends Busy {}
  class NoError {}
  const isBusy = (error) => error.code === 'EBUSY';
  const busy = Object.assign(new Error('busy'), { code: 'EBUSY' });

  test.each([
    ['any', 'any', 'a string', true],
    ['a class', Busy, new VeryBusy(), true],
    ['a class', VeryBusy, new Busy(), false],
    ['a class that is no Error', NoError, new NoError(), true],
    ['a built-in class', RangeError, new TypeError('no'), false],
    ['a class of the same name', class Busy extends Error {}, new Busy(), false],
    ['a predicate', isBusy, busy, true],
    ['a predicate', isBusy, new Busy(), false],
    ['a list', [Busy, isBusy], busy, true],
    ['a list', [Busy, isBusy], new Error('other'), false],
  ])('with %s, case %#', async (_, retryOn, error, expected) => {
    expect(await isRetried(throwing(error), { retryOn })).toBe(expected);
  });

  test("knows a built-in class across the runner's sandbox", async () => {
    expect(await isRetried(() => readFileSync('/no/such/file'), { retryOn: Error })).toBe(true);
    expect(await isRetried(() => readFileSync(null), { retryOn: TypeError })).toBe(true);
    expect(await isRetried(() => readFileSync('/no/such/file'), { retryOn: TypeError })).toBe(false);
  });

  test('keeps the default kinds', async () => {
    expect(await isRetried(() => expect(1).toBe(2), { retryOn: Busy })).toBe(true);
  });

  test('refuses an async predicate, whose promise would retry everything', async () => {
    const wait = assertEventually(throwing(busy), { retryOn: async () => false });
    await expect(wait).rejects.toThrow('The result of a "retryOn" predicate must be a boolean, but got a promise.');
  });
});

describe('a list that is not there yet', () => {
  const blocks = [({ rows }) => [...rows], ({ rows }) => Math.max(...rows), (state) => ([state.first] = state.rows)];

  test.each(blocks)('is retried (%#)', async (block) => {
    expect(await isRetried(block)).toBe(true);
  });

  test('is not taken for "no match" where the error does not say what was there', async () => {
    const probe = (state = { rows: 5 }) => [...state.rows];
    expect(await rejectionOf(expect(() => probe()).not.toEventually([1]))).toMatchObject({ name: 'TypeError' });
  });
});

describe('an error code', () => {
  const coded = (code) => Object.assign(new Error('failed'), { code });
  const circular = coded('EPIPE');
  circular.cause = circular;

  test.each([
    ['on the error', coded('ECONNRESET'), true],
    [
      'along its causes',
      new TypeError('fetch failed', { cause: new Error('x', { cause: coded('ECONNRESET') }) }),
      true,
    ],
    ['in an AggregateError', new Error('x', { cause: new AggregateError([coded('EPIPE'), coded('ENOENT')]) }), true],
    ['but not another', coded('EACCES'), false],
    ['nor in a circle of causes', circular, false],
    ['nor in the text alone', new Error('ENOENT'), false],
  ])('is found %s', async (_, error, expected) => {
    expect(await isRetried(throwing(error), { retryOn: ['ENOENT', 'ECONNRESET'] })).toBe(expected);
  });

  test("is found on a file's error", async () => {
    expect(await isRetried(() => readFileSync('no such file'), { retryOn: 'ENOENT' })).toBe(true);
  });

  test.each(['enoent', 'ENOENT ', 'all', ''])('is in capitals, unlike %j', async (retryOn) => {
    expect((await rejectionOf(assertEventually(() => true, { retryOn }))).message).toContain("such as 'ENOENT'");
  });
});

test('a built-in class covers the errors of another realm, and any other class only its own', async () => {
  const foreign = (source) => throwing(runInNewContext(source));
  class Busy extends Error {}
  expect(await isRetried(foreign('new RangeError()'), { retryOn: Error })).toBe(true);
  expect(await isRetried(foreign('new RangeError()'), { retryOn: SyntaxError })).toBe(false);
  expect(await isRetried(foreign('new (class Busy extends Error {})()'), { retryOn: Busy })).toBe(false);
});

test('only text in capitals is an error code', () => {
  const errors = [20, 'timeout', 'notFOUND', ['EPIPE'], 'ENOENT'].map((code) => ({ code }));
  expect(codesOf({ errors })).toEqual(['ENOENT']);
});

test('a query that found several elements is an error in a negative wait, and a miss in a window', async () => {
  const error = new Error('Found multiple elements with the text: Save');
  expect(await rejectionOf(expect(throwing(error)).not.toEventuallyPass())).toBe(error);
  expect((await rejectionOf(assertConsistently(throwing(error)))).message).toContain('should hold for 100ms');
});
