import { Temporal } from '@js-temporal/polyfill';
import { runInNewContext } from 'node:vm';
import { like, tryWait, waitForValue } from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const once = (value, pattern) => waitForValue(() => value, pattern, { timeout: 0 });
const isMatch = async (value, pattern) => (await tryWait(once(value, pattern))).ok;

/** The lines that a failure's diff marks as different. */
async function differences(value, pattern) {
  const lines = (await reportOf(once(value, pattern))).split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
  return lines.filter((line) => /^[-+] (?!Expected|Received)/.test(line));
}

class Money {
  constructor(readonly text) {}
}
expect.addEqualityTesters([
  (a, b) => (a instanceof Money && b instanceof Money ? Number(a.text) === Number(b.text) : undefined),
]);

describe('a value', () => {
  test.each([
    [1, 1, true],
    [1, '1', false],
    [NaN, NaN, true],
    [0, -0, false],
    [undefined, undefined, true],
    [null, undefined, false],
    [[undefined], [], false],
    [{ a: 1, b: undefined }, { a: 1 }, true],
    [{ a: 1, b: 2 }, { a: 1 }, false],
    [new Set([1, 2]), new Set([2, 1]), true],
    [new Set([1]), new Set([2]), false],
    [new Map([[1, 'a']]), new Map([[1, 'b']]), false],
    [new Date(1), new Date(2), false],
    [Uint8Array.of(1).buffer, Uint8Array.of(1).buffer, true],
    [Uint8Array.of(1).buffer, Uint8Array.of(2).buffer, false],
    [Buffer.from('a'), Buffer.from('b'), false],
    [runInNewContext('new Error("a")'), new Error('a'), true],
    [runInNewContext('new Error("a")'), runInNewContext('new Error("b")'), false],
    [new Error('a'), { message: 'a' }, false],
    [{ id: 7 }, { id: expect.any(Number) }, true],
    [{ id: '7' }, { id: expect.any(Number) }, false],
    [[new Money('1.0')], [new Money('1')], true],
    [[new Money('1')], [new Money('2')], false],
  ])('is compared as by toEqual: %o with %o', async (value, pattern, expected) => {
    expect(await isMatch(value, pattern)).toBe(expected);
  });
});

describe('like', () => {
  test.each([
    [{ a: { b: 1, c: 2 }, d: 3 }, { a: { b: 1 } }, true],
    [{ a: { b: 1 } }, { a: { b: 2 } }, false],
    [{}, { a: undefined }, false],
    [[{ a: 1, b: 2 }], [{ a: 1 }], true],
    [[1, 2], [1], false],
    [{ a: new Set([1]) }, { a: new Set([2]) }, false],
    [{ a: new Date(1) }, { a: new Date(2) }, false],
    [{ a: 'text' }, { a: expect.stringContaining('ex') }, true],
    [{ a: { b: 1, c: 2 } }, { a: like({ b: 1 }) }, true],
    [new URL('http://localhost/jobs'), { pathname: '/jobs' }, true],
    [undefined, {}, false],
    ['text', { length: 4 }, false],
  ])('matches as toMatchObject does: %o with %o', async (value, part, expected) => {
    expect(await isMatch(value, like(part))).toBe(expected);
  });

  test('works in a plain toEqual', () => {
    expect([{ a: 1, b: 2 }]).toEqual([like({ a: 1 })]);
    expect(thrownBy(() => expect([{ a: 1 }]).toEqual([like({ a: 2 })]))).toBeInstanceOf(Error);
  });

  test.each([undefined, 'text', () => true, Promise.resolve({})])('refuses %o', (part) => {
    expect(() => like(part)).toThrow('The argument of like() must be an object or an array');
  });
});

describe('a function', () => {
  test.each(
    Object.entries({
      'a truthy result': [(value) => value.id, true],
      'a falsy result': [() => 0, false],
      'undefined with no assertion': [(value) => value.missing?.ready, false],
      'a passing assertion': [(value) => void expect(value.id).toBe(7), true],
      'a returned assertion': [(value) => expect(value.id).toBe(7), true],
      'false after a passing assertion': [(value) => (expect(value.id).toBe(7), false), false],
      'a failing assertion': [(value) => expect(value.id).toBe(8), false],
      'a value that is not there yet': [(value) => value.missing.ready, false],
    }),
  )('with %s', async (_, [pattern, expected]) => {
    expect(await isMatch({ id: 7 }, pattern)).toBe(expected);
  });

  test('ends the wait with any other error', async () => {
    const error = new Error('crashed');
    expect(await rejectionOf(waitForValue(() => 1, throwing(error)))).toBe(error);
  });

  test('is refused before the first attempt if it is async', async () => {
    const wait = waitForValue(throwing(new Error('called')), async () => true);
    await expect(wait).rejects.toThrow(/^A pattern must be synchronous.* Do the asynchronous part in the probe/);
  });

  test('is refused if it returns a promise, whose rejection is handled', async () => {
    await expect(once(1, () => Promise.reject(new Error('late')))).rejects.toThrow('A pattern must be synchronous');
  });

  test('is named in a failure, or else shown', async () => {
    const isEven = (value) => value % 2 === 0;
    expect(await reportOf(once(1, isEven))).toContain('Expected: a match for isEven\n  Received: 1');
    const report = await reportOf(once(1, (0, eval)('(n) =>\n   n > 5')));
    expect(report).toContain('Expected: a match for (n) => n > 5');
  });
});

test.each([Error, String, Money])('the class %o is no pattern', async (Class) => {
  await expect(once('text', Class)).rejects.toThrow(`use expect.any(${Class.name})`);
});

test('Boolean is a predicate, and so is a function with a capital letter', async () => {
  const IsReady = (value) => value === 1;
  expect([await isMatch(1, Boolean), await isMatch(1, IsReady), await isMatch('', parseInt)]).toEqual([
    true,
    true,
    false,
  ]);
});

describe('a RegExp', () => {
  class Line {
    constructor(public text) {}
  }

  test.each(
    Object.entries({
      alone: (it) => [it, /^ok/],
      'in an object': (it) => [{ a: it }, { a: /^ok/ }],
      'in a list': (it) => [
        [1, it],
        [1, /^ok/],
      ],
      'in a Map': (it) => [new Map([['a', it]]), new Map([['a', /^ok/]])],
      'in a Set': (it) => [new Set([it]), new Set([/^ok/])],
      'in like': (it) => [{ a: { b: [it] }, c: 1 }, like({ a: { b: [/^ok/] } })],
      'in like in a list': (it) => [[{ a: it }], [like({ a: /^ok/ })]],
      'in an instance in like': (it) => [{ a: new Line(it) }, like({ a: new Line(/^ok/) })],
      'in objectContaining': (it) => [{ a: it, b: 1 }, expect.objectContaining({ a: /^ok/ })],
      'in arrayContaining': (it) => [[1, it], expect.arrayContaining([/^ok/])],
    }),
  )('%s tests a string, and otherwise equals only an equal RegExp', async (_, pair) => {
    const found = [];
    for (const value of ['okay', /^ok/, 'not ok', /^no/, null, 7, {}]) found.push(await isMatch(...pair(value)));
    expect(found).toEqual([true, true, false, false, false, false, false]);
  });

  test('has no memory, and is left as it was', async () => {
    const pattern = Object.assign(/ok/g, { lastIndex: 5 });
    expect([await isMatch('ok', pattern), await isMatch('ok', pattern), pattern.lastIndex]).toEqual([true, true, 5]);
  });

  test('is shown as itself in a failure', async () => {
    await expect(once({ a: 'no', b: 'ok' }, { a: /^ok/, b: /^ok/ })).rejects.toThrow(/"a": \/\^ok\//);
  });

  test("keeps the runner's meaning among the arguments of a spy matcher", async () => {
    const spy = mocks.fn();
    spy('okay');
    await expect(spy).not.toEventuallyHaveBeenCalledWith(/^ok/);
  });
});

describe('an object with no fields in like', () => {
  class Money {
    #cents;
    constructor(cents) {
      this.#cents = cents;
    }
    get cents() {
      return this.#cents;
    }
  }

  test.each(
    Object.entries({
      'a URL': (n) => new URL(`http://127.0.0.1/${n}`),
      'a Temporal date': (n) => new Temporal.PlainDate(2026, 1, n),
      'a Date': (n) => new Date(n),
      'search parameters': (n) => new URLSearchParams({ n: String(n) }),
      'an instance with getters': (n) => new Money(n),
      'a buffer': (n) => Uint8Array.of(n).buffer,
    }),
  )('is compared whole: %s', async (_, make) => {
    const found = [];
    for (const a of [make(1), make(2), {}, null, 'text']) found.push(await isMatch({ a }, like({ a: make(1) })));
    expect(found).toEqual([true, false, false, false, false]);
  });

  test('is only an empty object if it is a plain one, except at the top', async () => {
    for (const a of [{ b: 1 }, [], new Map(), new URL('http://a.test'), 5])
      expect(await isMatch({ a }, like({ a: {} }))).toBe(false);
    expect([await isMatch({ a: {} }, like({ a: {} })), await isMatch({ a: 1 }, like({}))]).toEqual([true, true]);
  });

  test.each(
    Object.entries({
      Blob: (text) => new Blob([text]),
      File: (text) => new File([text], 'a.txt'),
      Event: (detail) => new CustomEvent('saved', { detail }),
      Response: (text) => new Response(text),
    }),
  )('matches only itself if it is a %s', async (_, create) => {
    const value = create('a');
    for (const wrap of [(part) => part, like]) {
      expect([
        await isMatch({ value }, wrap({ value })),
        await isMatch({ value }, wrap({ value: create('b') })),
      ]).toEqual([true, false]);
    }
  });

  test('differs from a typed array of another kind', async () => {
    expect(await isMatch({ a: Uint8Array.of(1) }, like({ a: Int16Array.of(1) }))).toBe(false);
  });

  test('is refused if it is a promise', () => {
    expect(() => like({ a: [{ b: Promise.resolve(1) }] })).toThrow('Await it first');
  });
});

test('a promise is no pattern', async () => {
  await expect(once(1, Promise.resolve(1))).rejects.toThrow('A pattern cannot be a promise. Await it first.');
});

describe('a diff', () => {
  test('marks only what did not match', async () => {
    const pattern = { id: expect.any(Number), tags: [expect.any(String), 'b'], state: 'done' };
    expect(await differences({ id: 1, tags: ['a', 'c'], state: 'done' }, pattern)).toEqual(['- "b",', '+ "c",']);
  });

  test('marks what is missing and what is extra', async () => {
    expect(await differences({ extra: 1 }, { missing: 2 })).toEqual(['- "missing": 2,', '+ "extra": 1,']);
    expect(await differences([1, 2, 3], [1])).toEqual(['+ 2,', '+ 3,']);
    expect(await differences([1], [1, 2, 3])).toEqual(['- 2,', '- 3,']);
  });

  test('leaves out what like ignores', async () => {
    const value = { job: { state: 'failed', rows: [{ id: 1, size: 2 }] }, owner: { id: 1, name: 'a' }, time: 5 };
    const pattern = like({ job: { state: 'done', rows: [{ id: 2 }] }, owner: { id: 1 } });
    expect(await differences(value, pattern)).toEqual([
      '- "id": 2,',
      '+ "id": 1,',
      '- "state": "done",',
      '+ "state": "failed",',
    ]);
  });

  test('reads the getters that like asks for', async () => {
    expect(await differences(new URL('http://localhost/a'), like({ pathname: '/b' }))).toEqual([
      '- "pathname": "/b",',
      '+ "pathname": "/a",',
    ]);
  });

  test.each([
    [undefined, like({ a: 1 }), 'Expected: like({"a": 1})\n  Received: undefined'],
    [5, { a: 1 }, 'Expected: {"a": 1}\n  Received: 5'],
    [[1], { a: 1 }, 'Expected: {"a": 1}\n  Received: [1]'],
    [{ a: 1 }, [1], 'Expected: [1]\n  Received: {"a": 1}'],
  ])('gives way to two lines for values of different kinds: %j', async (value, pattern, lines) => {
    expect(await reportOf(once(value, pattern))).toContain(lines);
  });

  test('ends on values that are circular', async () => {
    const [value, pattern] = [{ id: 1 }, { id: 2 }].map((object) => Object.assign(object, { self: object }));
    expect(await differences(value, pattern)).toContain('+ "id": 1,');
  });
});
