import { configure, createMailbox, like, refuteReceive, tryWait, waitForValue } from 'expect-eventually';
import { mocks, reportOf } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

// Values and patterns that are nearly the same, and which side of the line each one falls on.
useVirtualClock();

const SHORT = { timeout: 20 };
const once = (value, pattern) => waitForValue(() => value, pattern, { timeout: 0 });
const isMatch = async (value, pattern) => (await tryWait(once(value, pattern))).ok;
const hasPart = (it, part) => isMatch({ it }, like({ it: part }));
const never = (value, pattern) => expect(() => value).not.toEventually(pattern, SHORT);

/** A mailbox that has had one call of its callback. */
function calledWith(...args) {
  const mailbox = createMailbox();
  mailbox.callback()(...args);
  return mailbox;
}

describe('bytes', () => {
  test('of floats are equal however their NaN is written', async () => {
    const [a, b] = [0x7fc00000, 0x7fc00001].map((bits) => new Float32Array(Uint32Array.of(bits).buffer));
    expect([await isMatch(a, b), await isMatch(Float32Array.of(0), Float32Array.of(-0))]).toEqual([true, false]);
  });

  test('of two kinds differ, even if they are the same in memory', async () => {
    expect(await isMatch(Int8Array.of(-1), Uint8Array.of(255))).toBe(false);
    expect(await hasPart(Int8Array.of(-1), Uint8Array.of(255))).toBe(false);
  });

  test('are a slip where a field of the pattern is their text', async () => {
    expect(await reportOf(never({ data: Buffer.from('ok') }, { data: 'ok' }))).toContain('Text never equals bytes');
  });

  test('in a list are no slip for a text, unless the list is made of arguments', async () => {
    await never([Buffer.from('ok')], 'ok');
    expect(await reportOf(refuteReceive(calledWith(Buffer.from('ok')), 'ok'))).toContain('Text never equals bytes');
  });
});

describe('an instance in like', () => {
  class Json {
    #n;
    constructor(n) {
      this.#n = n;
    }
    toJSON() {
      return this.#n;
    }
  }

  class Text {
    #n;
    constructor(n) {
      this.#n = n;
    }
    toString() {
      return `#${this.#n}`;
    }
  }

  test.each([Json, Text])('with no fields is told apart by what it says of itself: %o', async (Class) => {
    const found = [await hasPart(new Class(1), new Class(1)), await hasPart(new Class(2), new Class(1))];
    expect(found).toEqual([true, false]);
  });

  test('that shows no content matches only itself, and is a near miss for another of its class', async () => {
    class Marker {}
    const marker = new Marker();
    expect([await hasPart(marker, marker), await hasPart(new Marker(), marker), await hasPart({}, marker)]).toEqual([
      true,
      false,
      false,
    ]);
    expect(await reportOf(never(new Marker(), marker))).toContain('matches only itself');
  });

  test('with fields matches a value that has more of them', async () => {
    class Point {
      x = 1;
    }
    expect([await hasPart({ x: 1, y: 2 }, new Point()), await hasPart({ x: 2 }, new Point())]).toEqual([true, false]);
  });

  test('may hold a promise, which is no forgotten await', async () => {
    class Job {
      done = Promise.resolve();
    }
    const job = new Job();
    expect(await hasPart(job, job)).toBe(true);
  });
});

test('like overlooks a promise in a field that is not enumerable', async () => {
  const part = Object.defineProperty({ id: 1 }, 'ready', { value: Promise.resolve() });
  expect(await isMatch({ id: 1 }, like(part))).toBe(true);
});

describe('a RegExp', () => {
  test('in a Set is not met by a number that reads like a match', async () => {
    expect(await isMatch(new Set(['a1', 'a2', 5]), new Set([/^a/, /^5$/, 5]))).toBe(false);
  });

  test('as the key of a Map just misses if no key is a string', async () => {
    await never(new Map([[1, true]]), new Map([[/1/, true]]));
  });

  test.each([[null], [5], [['a']], [new Map([['a', 1]])]])('in a Set just misses %o', async (value) => {
    await never({ value }, { value: new Set([/a/]) });
    await never({ value: new Set(['a']) }, { value });
  });

  test('in the value is only data, even beside a string of the pattern that is written like it', async () => {
    expect(await isMatch([/a/], ['/a/'])).toBe(false);
  });
});

describe('a function inside a pattern', () => {
  const REFUSED = 'is not called';

  test.each(
    Object.entries({
      Boolean: [{ ok: true }, { ok: Boolean }],
      'in a Set': [new Set([5]), new Set([(n) => n > 0])],
      'as the eleventh item': [Array(11).fill(5), [...Array(10).fill(5), (n) => n > 0]],
      'under a key that ends in a digit': [{ p95: 5 }, { p95: (n) => n > 0 }],
      'under a key that starts with a digit': [{ '2xx': 5 }, { '2xx': (n) => n > 0 }],
      'where only one item could be tested': [[null, 5], expect.arrayContaining([(n) => n > 0])],
    }),
  )('is refused: %s', async (_, [value, pattern]) => {
    expect(await reportOf(never(value, pattern))).toContain(REFUSED);
  });

  test.each(
    Object.entries({
      'no list': [5, expect.arrayContaining([(n) => n > 0])],
      'a text for a list': ['ab', expect.arrayContaining([(n) => n > 0])],
      'an empty list': [[], expect.arrayContaining([(n) => n > 0])],
      'no object': [null, like({ rows: (n) => n > 0 })],
    }),
  )('is no slip where there is nothing to test: %s', async (_, [value, pattern]) => {
    await expect(never(value, pattern)).resolves.toBeUndefined();
  });

  test('is no slip if the value cannot be read', async () => {
    const job = {
      id: 1,
      get tags() {
        throw new Error('not loaded');
      },
    };
    await expect(never([job], [{ id: 1, tags: [(tag) => tag] }, 'more'])).resolves.toBeUndefined();
  });
});

test('an async pattern is refused even if no message comes', async () => {
  expect(await reportOf(refuteReceive(createMailbox(), async () => true))).toContain('must be synchronous');
});

test.each(
  Object.entries({ 'a list': ['a'], 'like of a list': like(['a']), arrayContaining: expect.arrayContaining(['a']) }),
)('%s that fits one of the arguments is a near miss', async (_, pattern) => {
  await expect(refuteReceive(calledWith(['a'], 2), pattern)).rejects.toThrow('a list of arguments');
});

describe('a pattern that could be options', () => {
  test('still matches in a positive wait', async () => {
    expect(await waitForValue(() => ({ timeout: 50 }), { timeout: 50 })).toEqual({ timeout: 50 });
  });

  test.each([{ message: 'hello' }, {}, [], 5])('is taken for a pattern if it is only %j', async (pattern) => {
    await expect(refuteReceive(createMailbox(), pattern)).resolves.toBeUndefined();
  });
});

test('an expect that has no matchers of its own leaves equality to Jest', async () => {
  const undo = configure({ expect: mocks.fn() });
  const found = await Promise.all([hasPart({ a: 1, b: 2 }, { a: 1 }), isMatch({ a: 1 }, { a: 2 })]).finally(undo);
  expect(found).toEqual([true, false]);
});
