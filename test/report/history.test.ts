import { assertEventually, expectEventually, like, waitForCase, waitForValue } from 'expect-eventually';
import { rejectionOf, reportOf } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';
import { rowsOf } from './rows.js';
import { settle } from './settle.js';

useVirtualClock();

const FOUR = { maxAttempts: 4 };
const no = () => false;
const statusAt = (attempt) => ['queued', 'running'][attempt - 1] ?? 'failed';
const errorWith = (code) => Object.assign(new Error('refused'), { code });
const lines = Array.from({ length: 30 }, (_, sku) => ({ sku, price: 5 }));
const order = ({ attempt }) => ({ lines, status: statusAt(attempt) });
const STATUSES = ['×1 status: "queued"', '×1 status: "running"', '×2 status: "failed"'];

/** The rows for a probe that returns each of `values` in turn. */
const rowsFor = (...values) =>
  rowsOf(waitForValue(({ attempt }) => values[attempt - 1], no, { maxAttempts: values.length }));

class Job {
  id = 1;
  reads = 0;
  #attempt = 0;
  at = ({ attempt }) => ((this.#attempt = attempt), this);
  get status() {
    return statusAt(this.#attempt);
  }
  get next() {
    return ++this.reads;
  }
}

describe('the fields that a pattern names', () => {
  const noisy = (context) => ({ ...order(context), polledAt: context.attempt });

  test.each([
    ['like', () => waitForValue(noisy, like({ status: 'done' }), FOUR)],
    ['objectContaining', () => waitForValue(noisy, expect.objectContaining({ status: 'done' }), FOUR)],
    ['cases', () => waitForCase(noisy, [[like({ status: 'done' }), no]], FOUR)],
    ['a getter', () => waitForValue(new Job().at, like({ status: 'done' }), FOUR)],
  ])('are all that is shown and compared: %s', async (_, wait) => {
    expect(await rowsOf(wait())).toEqual(STATUSES);
  });

  test('are found inside a pattern that is compared by equality', async () => {
    const job = new Job();
    const probe = (context) => ({ jobs: [job.at(context)] });
    const rows = await rowsOf(waitForValue(probe, { jobs: [like({ status: 'done' })] }, FOUR));
    expect(rows[1]).toBe('×1 jobs[0].status: "running"');
  });

  test('give way to the whole value when that has a field too many', async () => {
    const probe = ({ attempt }) => ({ job: { id: 1 }, extra: attempt });
    expect(await rowsOf(waitForValue(probe, { job: like({ id: 1 }) }, FOUR))).toHaveLength(4);
  });

  test('do not narrow error.history', async () => {
    const probe = ({ attempt }) => ({ id: 1, status: statusAt(attempt) });
    const { history } = await rejectionOf(waitForValue(probe, like({ status: 'done' }), FOUR));
    expect(history[0]).toEqual({ at: 0, count: 1, value: { id: 1, status: 'queued' } });
  });
});

describe('the paths that changed', () => {
  test.each([
    ['a function pattern', () => waitForValue(order, no, FOUR)],
    ['a whole value', () => waitForValue(order, { lines, status: 'done' }, FOUR)],
    ['a block', () => assertEventually((context) => expect(order(context)).toEqual({}), FOUR)],
    ['expectEventually', () => expectEventually(order, FOUR).toHaveProperty('paid')],
  ])('are shown of a large value under %s', async (_, wait) => {
    expect(await rowsOf(wait())).toEqual(STATUSES);
  });

  test.each([
    ['an item', { list: [1] }, { list: [1, 2] }, 'list.length: 2, list[1]: 2'],
    ['a field that went', { lock: 1 }, {}, 'lock: (absent)'],
    ['a Map', { by: new Map([['a', 1]]) }, { by: new Map([['a', 2]]) }, 'by["a"]: 2'],
    ['a Set', { ids: new Set([1]) }, { ids: new Set([2]) }, 'ids[0]: 2'],
    ['a Date', { at: new Date(0) }, { at: new Date(1) }, 'at: 1970-01-01T00:00:00.001Z'],
    ['a RegExp', { by: /a/ }, { by: /b/ }, 'by: /b/'],
    ['an odd key', { 'a\n': 1 }, { 'a\n': 2 }, '["a\\n"]: 2'],
    [
      'many items',
      { n: [0, 0, 0, 0, 0] },
      { n: [1, 1, 1, 1, 1] },
      'n[0]: 1, n[1]: 1, n[2]: 1, n[3]: 1, and 1 more path',
    ],
    ["an error's code", { error: errorWith('a') }, { error: errorWith('b') }, 'error.code: "b"'],
  ])('include %s', async (_, before, after, row) => {
    expect((await rowsFor({ lines, ...before }, { lines, ...after }))[1]).toBe(`×1 ${row}`);
  });

  test('are found in values that are circular', async () => {
    const loop = (n, value = { lines, n }) => Object.assign(value, { self: value });
    expect(await rowsFor(loop(1), loop(1), loop(2))).toEqual(['×2 n: 1', '×1 n: 2']);
  });

  test('do not include a fresh closure or the order of keys', async () => {
    expect(await rowsFor({ a: 1, stop() {} }, { stop() {}, a: 1 })).toEqual(['×2 {"a": 1, "stop": [Function stop]}']);
  });
});

describe('what cannot be compared', () => {
  test('is said of a huge value, whose other fields and length are still followed', async () => {
    const huge = (length, status) => ({ rows: Array(length).fill(0), job: { status } });
    expect(await rowsFor(huge(1e4, 'a'), huge(1e4, 'a'), huge(1e4, 'b'), huge(1e5, 'b'))).toEqual([
      '×2 job.status: "a", rows.length: 10000 (too large to compare in full)',
      '×1 job.status: "b"',
      '×1 rows.length: 100000',
    ]);
  });

  test('still shows the end of a huge list', async () => {
    const list = Array.from({ length: 1e4 }, (_, index) => index);
    expect((await rowsFor(list, list))[0]).toMatch(/^×2 \[0, .*9999]/);
  });

  test('is not read', async () => {
    let reads = 0;
    const rows = new Proxy(Array(1e6).fill(0), { get: (list, key) => (reads++, list[key]) });
    await rowsFor(rows, rows, rows, rows);
    expect(reads).toBeLessThan(10_000);
  });

  test('is said of getters that no pattern names, which are not called', async () => {
    const job = new Job();
    expect(await rowsOf(waitForValue(job.at, no, FOUR))).toEqual([
      expect.stringMatching(/^×4 .* \(getters and private state not compared\)$/),
    ]);
    expect(job.reads).toBe(0);
  });

  test("is shown by the matcher's own words, where those changed", async () => {
    const rows = await rowsOf(expectEventually(new Job().at, FOUR).toHaveProperty('status', 'done'));
    expect(rows.join()).toMatch(/queued.*running.*failed/);
  });
});

describe('a text', () => {
  const log = 'starting a worker\n'.repeat(500);

  test.each([
    ['string', String, '+ "ready\\n"'],
    ['Buffer', Buffer.from, '+ Buffer "ready\\n"'],
  ])('that grows shows what was added: %s', async (_, make, row) => {
    expect((await rowsFor(make(log), make(`${log}ready\n`)))[1]).toBe(`×1 ${row}`);
  });

  test('that changes in the middle shows that part', async () => {
    const rows = await rowsFor(`${log}port 8080\n${log}`, `${log}port 8081\n${log}`);
    expect(rows).toEqual([expect.stringContaining('port 8080'), expect.stringContaining('port 8081')]);
  });

  test('that a matcher quotes shows what was added', async () => {
    const block = ({ attempt }) => expect(attempt > 1 ? `${log}crashed\n` : log).toContain('ready');
    expect((await rowsOf(assertEventually(block, FOUR)))[1]).toMatch(/^×3 \+ "?crashed/);
  });

  test('below the first line of an error is compared too', async () => {
    const block = ({ attempt }) => {
      throw new Error(`not ready\n${statusAt(attempt)}`);
    };
    const rows = await rowsOf(assertEventually(block, { ...FOUR, retryOn: 'any' }));
    expect(rows[2]).toBe('×2 the same error, with not ready failed');
  });
});

test('a value that reads like the note of a cut is still shown whole', async () => {
  const [, second] = await rowsFor({ page: 1, footer: '… 5 more' }, { page: 2, footer: '… 5 more' });
  expect(second).toContain('{"footer": "… 5 more", "page": 2}');
});

test('an attempt that threw leaves the last value as it was', async () => {
  const probe = ({ attempt }) => (attempt === 1 ? 'queued' : Promise.reject(errorWith('EPIPE')));
  const { lastValue } = await rejectionOf(waitForValue(probe, 'done', { ...FOUR, retryOn: 'any' }));
  expect(lastValue).toBe('queued');
});

test('a matcher that adds nothing to the value is not shown beside it', async () => {
  expect(await rowsOf(expectEventually(() => 'queued', FOUR).toBe('done'))).toEqual(['×4 "queued"']);
});

test('errors that differ only in a field are told apart', async () => {
  const probe = ({ attempt }) => Promise.reject(errorWith(attempt > 1 ? 'EPIPE' : 'EBUSY'));
  const rows = await rowsOf(waitForValue(probe, 1, { ...FOUR, retryOn: 'any' }));
  expect(rows).toEqual(['×1 refused', '×3 the same error, with refused code: EPIPE']);
});

test('a block of several assertions says which one failed, when, and quotes the last', async () => {
  const line = Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[1])[1]);
  const block = ({ attempt }) => {
    expect(attempt > 1).toBe(true);
    expect(attempt > 9).toBe(true);
  };
  expect(await rowsOf(settle(block))).toEqual([
    `×1 false (line ${line + 2} of history.test.ts)`,
    `×3 false (line ${line + 3} of history.test.ts)`,
  ]);
  expect(await reportOf(settle(block))).toContain(
    `Failed at line ${line + 3} of history.test.ts:\n    expect(attempt > 9).toBe(true);`,
  );
});
