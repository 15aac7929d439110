import {
  assertEventually,
  assertReceive,
  assertReceiveAll,
  createMailbox,
  eventually,
  like,
  refuteReceive,
} from 'expect-eventually';
import { tryWait, waitForCase, waitForFirst, waitForValue, WaitTimeoutError, waitUntil } from 'expect-eventually';
import { isVitest, mocks, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const SHORT = { timeout: 20 };
const isMatch = async (value, pattern) => (await tryWait(waitForValue(() => value, pattern, { timeout: 0 }))).ok;
const never = (value, pattern) => expect(() => value).not.toEventually(pattern, SHORT);

function holding(...messages) {
  const mailbox = createMailbox();
  messages.forEach((message) => mailbox.send(message));
  return mailbox;
}

function spyOf(...args) {
  const spy = mocks.fn();
  spy(...args);
  return spy;
}

describe('a function inside a pattern', () => {
  let calls;
  beforeEach(() => void (calls = 0));
  afterEach(() => expect(calls).toBe(0));
  const cancel = (reason) => (calls++, reason);

  test.each([[null], [undefined], [() => {}]])('is compared by identity with %o', async (next) => {
    await never({ next }, like({ next: cancel }));
    await refuteReceive(spyOf(next), [cancel]);
    expect(await reportOf(waitForValue(() => ({ next }), 1, { ...SHORT, failOn: like({ next: cancel }) }))).toMatch(
      'timed out',
    );
  });

  test.each(
    Object.entries({
      'in like': [{ rows: 0 }, like({ rows: (n) => (calls++, n > 0) })],
      'as a method': [{ a: [{ rows: 5 }] }, { a: [{ rows(n) { return (calls++, n); } }] }], // prettier-ignore
      'in objectContaining': [{ rows: 5 }, expect.objectContaining({ rows: (n) => (calls++, n) })],
      'in arrayContaining': [[1, { rows: 5 }], expect.arrayContaining([like({ rows: (n) => (calls++, n) })])],
      'in a Map': [new Map([['a', { rows: 5 }]]), new Map([['a', { rows: (n) => (calls++, n) }]])],
      'as the value of a Map': [new Map([['rows', 5]]), new Map([['rows', (n) => (calls++, n)]])],
      'under a number': [{ 500: 3 }, like({ 500: (n) => (calls++, n) })],
      'in a list': [[5], [(n) => (calls++, n)]],
    }),
  )('is a near miss %s', async (_, [value, pattern]) => {
    expect(await reportOf(never(value, pattern))).toContain('is not called');
    expect(await reportOf(refuteReceive(holding(value), pattern))).toContain('is not called');
    expect(await reportOf(waitForValue(() => value, 0, { failOn: pattern }))).toContain('is not called');
    expect(await reportOf(waitForValue(() => value, pattern, SHORT))).toMatch(/timed out[^]*is not called/);
  });

  test('is no slip where the value is nullish or a function, or if it has no parameter', async () => {
    for (const rows of [null, undefined, () => {}]) await never({ rows }, like({ rows: (n) => (calls++, n) }));
    await never({ rows: 5 }, like({ rows: () => calls++ }));
  });
});

describe('a slip is found', () => {
  class Row {
    constructor(fields) {
      Object.assign(this, fields);
    }
  }

  test('inside an instance', async () => {
    const predicate = new Row({ rows: (n) => n > 0 });
    expect(await reportOf(never(new Row({ rows: 3 }), predicate))).toContain('compared by identity');
    const bytes = new Row({ data: Buffer.from('fatal') });
    expect(await reportOf(never(bytes, new Row({ data: /fatal/ })))).toContain('Text never equals bytes');
  });

  test('at each place of a part that the pattern has twice', async () => {
    const part = { rows: (n) => n > 0 };
    const wait = never({ a: { rows: 1 }, b: { rows: 3 } }, like({ a: part, b: part }));
    expect(await reportOf(wait)).toContain('compared by identity');
  });

  test('also if the test adds it during the wait', async () => {
    const part = { rows: 1 };
    clock.after(5, () => Object.assign(part, { rows: (n) => n > 0 }));
    expect(await reportOf(never({ rows: 3 }, like(part)))).toContain('compared by identity');
  });
});

describe('a function pattern', () => {
  test('gets only the real values in a positive wait, and none for its failure', async () => {
    const [job, seen] = [{}, []];
    const pattern = (value) => void seen.push(value);
    const { attempts } = await rejectionOf(waitForValue(() => job, pattern, SHORT));
    await rejectionOf(assertReceive(holding(job), pattern, SHORT));
    expect(seen.map((value) => value === job)).toEqual(Array(attempts + 1).fill(true));
  });
});

describe('a pattern that changes during its wait', () => {
  test.each(
    Object.entries({
      'a field': [{ id: 7, name: 'ada' }, { id: 0, name: /^a/ }, (pattern) => (pattern.id = 7)],
      'a new item': [[1, 2], [1], (pattern) => pattern.push(2)],
      'a new RegExp': [{ a: 'x', b: 'y' }, { a: /x/, b: /z/ }, (pattern) => (pattern.b = /y/)],
      'the part of like': [{ id: 7 }, like({ id: 0 }), (pattern) => (pattern.part.id = 7)],
    }),
  )('counts as it is now: %s', async (_, [value, pattern, change]) => {
    clock.after(50, () => change(pattern));
    await waitForValue(() => value, pattern);
    expect(clock.elapsed).toBeGreaterThanOrEqual(50);
  });
});

describe('a failure', () => {
  const explain = (value, pattern) => reportOf(waitForValue(() => value, pattern, { timeout: 0 }));

  test('does not say that a value has changed, or advise on a slip, without cause', async () => {
    expect(await explain({ n: 1 }, { n: 2 })).not.toMatch(/matches now|identity|bytes/);
  });

  test('leaves out the unchanged middle of a long diff', async () => {
    const rows = Array.from({ length: 40 }, (_, i) => `row ${i}`);
    expect(await explain(rows, [...rows.slice(0, -1), 'last'])).not.toContain('"row 20"');
  });

  test('does not take the fields that a negated matcher names for those that it wants', async () => {
    const report = await explain({ state: 'failed', id: 7 }, expect.not.objectContaining({ state: 'failed' }));
    expect(report).toContain('"id": 7');
  });
});

describe('a linked pattern', () => {
  let reads;
  function board(size) {
    reads = 0;
    const cells = Array.from({ length: size * size }, (_, id) => ({ get id() { return (reads++, id); } })); // prettier-ignore
    const steps = { up: -size, left: -1, right: 1, down: size };
    cells.forEach((cell, i) => Object.entries(steps).forEach(([side, step]) => (cell[side] = cells[i + step])));
    return cells;
  }

  test.each(Object.entries({ whole: (cell) => cell, 'in like': like }))('is read a few times, %s', async (_, wrap) => {
    const [cell] = board(6);
    expect(await isMatch(cell, wrap(cell))).toBe(true);
    await never({ id: 'other' }, wrap(cell));
    expect(reads).toBeLessThan(36 * 10);
  });

  test.each(Object.entries({ whole: (cell) => cell, 'in like': like }))('may be a copy, %s', async (_, wrap) => {
    const [cells, copies] = [board(6), board(6)];
    expect(await isMatch(cells[0], wrap(copies[0]))).toBe(true);
    expect(reads).toBeLessThan(36 * 10);
    Object.defineProperty(copies[35], 'id', { value: 'other' });
    expect(await isMatch(cells[0], wrap(copies[0]))).toBe(false);
  });

  test('may also hold a Set, a Map or a matcher for lists', async () => {
    const [cells, copies] = [board(4), board(4)];
    Object.assign(cells[0], { tags: new Set(['a']), byId: new Map([[1, { n: 1 }]]), list: [1, 2] });
    Object.assign(copies[0], {
      tags: new Set(['a']),
      byId: new Map([[1, { n: 1 }]]),
      list: expect.arrayContaining([2]),
    });
    expect(await isMatch(cells[0], like(copies[0]))).toBe(true);
    expect(reads).toBeLessThan(16 * 20);
  });

  test('may have one object in two places, which an earlier choice has failed on', async () => {
    const [ada, bob] = [{ name: 'ada' }, { name: 'bob' }];
    const [found, wanted] = [bob, ada].map((user) => [{ user, n: 1 }, { user, n: 2 }]); // prettier-ignore
    found.push(found[0], { user: ada, n: 1 });
    expect(await isMatch(found, expect.arrayContaining(wanted))).toBe(false);
    expect(await isMatch({ found }, like({ found: expect.arrayContaining(wanted) }))).toBe(false);
    expect(await isMatch(new Set([[bob], [bob]]), new Set([[ada], [ada]]))).toBe(false);
    const keyed = (...keys) => new Map(keys.map((key, i) => [key, i]));
    const twin = { name: 'ada' };
    expect(await isMatch({ m: keyed(bob, twin), a: bob }, { m: keyed({ ...bob }, ada), a: ada })).toBe(false);
    expect(await isMatch({ a: ada, b: bob }, { a: ada, b: ada })).toBe(false);
  });

  test('comes to an end beside a value that makes each link anew', async () => {
    const endless = () => ({ id: 1, get next() { return endless(); } }); // prettier-ignore
    const ring = { id: 2 };
    expect((await tryWait(never(endless(), Object.assign(ring, { next: ring })))).ok).toBe(true);
  });

  test('is explained without following every path', async () => {
    const cells = board(6);
    expect(await reportOf(waitForValue(() => cells[14], cells[21], { timeout: 0 }))).toContain('"id": 14');
    expect(reads).toBeLessThan(20_000);
  });

  test('is not read again for each message', async () => {
    const cells = board(6);
    await refuteReceive(holding(...Array(500).fill('text')), { cells, name: /^a/ });
    expect(reads).toBeLessThan(100);
  });

  test('may be a list that is too long for the stack', async () => {
    let list = { name: /^a/ };
    for (let i = 0; i < 50_000; i++) list = { next: list };
    expect(await isMatch(list, like(list))).toBe(true);
  });
});

describe('a RegExp', () => {
  const KEY = Symbol('key');
  class User {
    constructor(public name) {}
  }
  const circular = (name) => ((node) => Object.assign(node, { self: node }))({ name });

  test.each(
    Object.entries({
      'in an instance': (it) => new User(it),
      'in an instance in objectContaining': (it, isPattern) =>
        isPattern ? expect.objectContaining({ user: new User(it) }) : { user: new User(it) },
      'under a symbol': (it) => ({ [KEY]: it }),
      'under a symbol in like': (it, isPattern) => (isPattern ? like({ [KEY]: it }) : { [KEY]: it }),
      'in the code of an error': (code) => ({ error: Object.assign(new Error('failed'), { code }) }),
      'in the cause of an error': (cause) => new Error('failed', { cause }),
      'deeper under a symbol in like': (it, isPattern) => (isPattern ? like : Object)({ [KEY]: { names: [it] } }),
      'deeper in the field of an error': (it) => Object.assign(new Error('failed'), { body: { user: new User(it) } }),
      'in the cause of a cause': (cause) => new Error('failed', { cause: new Error('first', { cause }) }),
      'in an error that links to itself': (it) =>
        ((error) => Object.assign(error, { link: { error, it } }))(new Error('failed')),
      'at the end of a long chain of causes': (it) =>
        Array.from({ length: 40 }).reduce((cause) => new Error('failed', { cause }), it),
      'at the end of a long chain of assigned causes': (it) =>
        Array.from({ length: 40 }).reduce((cause) => Object.assign(new Error('failed'), { cause }), it),
      'at the end of a long chain of causes in like': (it, isPattern) =>
        (isPattern ? like : Object)({
          error: Array.from({ length: 40 }).reduce((cause) => new Error('failed', { cause }), it),
        }),
      'in a circle': circular,
      'in a frozen object': (it) => Object.freeze({ it: Object.freeze(it) }),
    }),
  )('tests a string %s', async (_, make) => {
    const pattern = make(/^a/g, true);
    expect([await isMatch(make('ada'), pattern), await isMatch(make('bob'), pattern)]).toEqual([true, false]);
  });

  test('tests the field and the cause of an error, and nothing but a string', async () => {
    const failing = (code, cause) => Object.assign(new Error('failed', { cause }), { code });
    expect(await isMatch(failing('E_ONE', 'disk'), failing(/ONE/, /disk/))).toBe(true);
    expect(await isMatch(failing('E_TWO', 'disk'), failing(/ONE/, /disk/))).toBe(false);
    expect(await isMatch(failing('E_ONE', 'net'), failing(/ONE/, /disk/))).toBe(false);
    expect(await isMatch({ id: 7 }, like({ id: /7/ }))).toBe(false);
  });

  test('is refused as one key of a Map among others', async () => {
    const value = new Map([[1, 'one'], ['b', 'two']]); // prettier-ignore
    const pattern = new Map([[1, 'one'], [/b/, 'two']]); // prettier-ignore
    expect(await reportOf(never(value, pattern))).toContain('cannot stand for the key of a Map');
  });

  test('in the value is only data', async () => {
    for (const wrap of [Object, like, (part) => expect.objectContaining(part)]) {
      expect(await isMatch({ route: /users/ }, wrap({ route: 'users' }))).toBe(false);
    }
  });

  test('in a Set needs a member of its own to match', async () => {
    expect(await isMatch(new Set(['ab', 'ac']), new Set([/^a/, /^z/]))).toBe(false);
    expect(await isMatch(new Set(['ab', 'zc']), new Set([/^a/, /^z/]))).toBe(true);
    expect(await isMatch(new Set(['a1', 'a2']), new Set([/a/, 'b']))).toBe(false);
    expect(await isMatch(new Set(['ab', 'ac', 'z']), new Set([/a/, /z/, /z$/]))).toBe(false);
    expect(await isMatch({ tags: new Set(['ab', 'b']) }, like({ tags: new Set([/b/, /a/]) }))).toBe(true);
  });

  test('deeper in a member of a Set does too', async () => {
    const named = (...names) => new Set(names.map((name) => ({ name })));
    expect(await isMatch(named('ab', 'ac'), named(/a/, /zzz/))).toBe(false);
    expect(await isMatch(named('ab', 'ac'), named(/a/, /b/))).toBe(true);
  });

  test('is no different from like in that', async () => {
    const pattern = new Set([like({ id: 1 }), like({ id: 2 })]);
    expect(await isMatch(new Set([{ id: 1 }, { id: 1 }]), pattern)).toBe(false);
    expect(await isMatch(new Set([{ id: 2 }, { id: 1, n: 1 }]), pattern)).toBe(true);
  });

  test('is refused as the key of a Map, unless the keys are RegExps', async () => {
    const routes = () => new Map([[/^a/, 1]]);
    expect(await reportOf(never(new Map([['ada', 1]]), routes()))).toContain('cannot stand for the key of a Map');
    expect([await isMatch(routes(), routes()), await isMatch(new Map(), routes())]).toEqual([true, false]);
  });

  test('is refused as the message of an Error, and tests one through like', async () => {
    const pattern = Object.assign(new Error(), { message: /boo/ });
    expect(await reportOf(never(new Error('boom'), pattern))).toContain('Write like({ message');
    expect(await isMatch(new Error('boom'), like({ message: /boo/ }))).toBe(true);
  });

  test("keeps the runner's meaning once the comparison is over, even if that threw", async () => {
    const pattern = [/^a/, { asymmetricMatch: throwing(new Error('crashed')) }, /^a/];
    expect(await reportOf(waitForValue(() => ['ada', 1, 'ada'], pattern))).toBe('crashed');
    expect('ada').not.toEqual(/^a/);
  });
});

describe('bytes', () => {
  test.each(
    Object.entries({
      'a Buffer': (...items) => Buffer.from(items),
      'a Uint16Array': (...items) => Uint16Array.from(items),
      'a Float64Array': (...items) => Float64Array.from([NaN, ...items]),
      'a view with an offset': (...items) => Uint8Array.from([9, ...items]).subarray(1),
    }),
  )('are compared whole inside like: %s', async (_, make) => {
    const found = [];
    for (const body of [make(1, 2), make(1, 2, 3), make(1), make(1, 3), [1, 2, 3]]) {
      found.push(await isMatch({ body }, like({ body: make(1, 2) })));
    }
    expect(found).toEqual([true, false, false, false, false]);
  });

  test('of two kinds are compared whole too, and a field of them can still be named', async () => {
    const body = Buffer.from([1, 2]);
    expect(await isMatch({ body }, like({ body: Int16Array.of(1) }))).toBe(false);
    expect(await isMatch({ body }, like({ body: { length: 2 } }))).toBe(true);
  });

  const fatal = Buffer.from('fatal: é');
  const fromCallback = (...args) => ((mailbox) => (mailbox.callback()(...args), mailbox))(createMailbox());

  test.each(
    Object.entries({
      'a RegExp': [() => holding(fatal), /^fatal/],
      'a string': [() => holding(new Uint8Array(fatal).buffer), 'fatal: é'],
      stringContaining: [() => holding(fatal), expect.stringContaining('fatal')],
      'a field': [() => holding({ data: fatal }), like({ data: /fatal/ })],
      'a matcher in a field': [() => holding({ data: fatal }), like({ data: expect.stringContaining('fatal') })],
      objectContaining: [() => holding({ data: fatal }), expect.objectContaining({ data: /fatal/ })],
      arrayContaining: [() => holding([1, fatal]), expect.arrayContaining([expect.stringMatching('fatal')])],
      'a member of a Set': [() => holding(new Set([fatal])), new Set([/fatal/])],
      'a list of arguments': [() => spyOf(fatal), [expect.stringMatching('fatal')]],
      'one of the arguments': [() => fromCallback(fatal, false), /fatal/],
    }),
  )('cannot hide text from %s', async (_, [source, pattern]) => {
    expect(await reportOf(refuteReceive(source(), pattern))).toContain('Text never equals bytes');
    expect(await reportOf(assertReceive(source(), pattern, SHORT))).toMatch(/timed out[^]*Text never equals bytes/);
  });

  test('match no list, no longer bytes of another kind, and no other view of the same bytes', async () => {
    expect(await isMatch({ data: [1, 2] }, like({ data: Uint8Array.of(1, 2) }))).toBe(false);
    expect(await isMatch({ data: Uint16Array.of(1, 2) }, like({ data: Uint8Array.of(1) }))).toBe(false);
    expect(await isMatch(Uint8Array.of(1, 0), Uint16Array.of(1))).toBe(false);
    expect(await isMatch(Int8Array.of(1), Uint8Array.of(1))).toBe(false);
  });

  test("of a Buffer equal those of a Uint8Array only if the runner's toEqual says so", async () => {
    const [buffer, array] = [Buffer.from([1, 2]), Uint8Array.of(1, 2)];
    const byRunner = await tryWait(assertEventually(() => expect(buffer).toEqual(array), { timeout: 0 }));
    expect(await isMatch(buffer, array)).toBe(byRunner.ok);
  });

  test('are compared in shared memory too', async () => {
    const shared = (byte) => new Uint8Array(new SharedArrayBuffer(1)).fill(byte).buffer;
    expect([await isMatch(shared(1), shared(1)), await isMatch(shared(1), shared(2))]).toEqual([true, false]);
  });

  test('cannot hide text from a probe or from a spy matcher', async () => {
    expect(await reportOf(never(fatal, /fatal/))).toContain('Text never equals bytes');
    expect(await reportOf(expect(spyOf(fatal)).not.toEventuallyHaveBeenCalledWith('fatal: é'))).toContain(
      'never equals bytes',
    );
  });

  test('leave a matcher for text as it was', async () => {
    const matcher = expect.stringContaining('fatal');
    await rejectionOf(refuteReceive(holding(fatal), matcher));
    expect([matcher.asymmetricMatch(fatal), Object.hasOwn(matcher, 'asymmetricMatch')]).toEqual([false, false]);
  });

  test('pass a refutation whose text they lack', async () => {
    for (const pattern of [/^done/, 'fatal']) await refuteReceive(holding(fatal), pattern);
    await refuteReceive(holding({ id: 1, data: fatal }), like({ id: 2, data: expect.stringContaining('fatal') }));
  });
});

describe("an object with an option's name", () => {
  test.each([{ signal: 'SIGKILL' }, { timeout: true }, { delay: 'long' }, { deadline: 5 }, { timeoutScale: 2 }])(
    'is a pattern if it is not valid as options: %o',
    async (pattern) => {
      await refuteReceive(holding({}), pattern);
      expect(await reportOf(refuteReceive(holding(pattern), pattern))).toContain('should never match');
      expect(await reportOf(assertReceive(holding({}), pattern))).not.toContain('looks like options');
    },
  );
});

describe('every wait shows an error that it retried', () => {
  const job = {};
  const read = () => job.reslt.rows;

  test.each(
    Object.entries({
      waitForFirst: () => waitForFirst([[() => false, () => 1], [read, () => 2]]), // prettier-ignore
      waitForCase: () => waitForCase(() => job, [[1, () => 1], [read, () => 2]]), // prettier-ignore
      assertReceive: () => assertReceive(holding(job), read),
      assertReceiveAll: () => assertReceiveAll(holding(job), [read, 1]),
    }),
  )('%s', async (_, wait) => {
    expect(await reportOf(wait())).toMatch(/timed out[^]*reading 'rows'/);
  });

  test('and waitForFirst shows that of each condition', async () => {
    const wait = waitForFirst([read, () => job.error.code].map((condition) => [condition, () => 1]));
    expect(await reportOf(wait)).toMatch(/reading 'rows'[^]*Condition 2 threw:\s+.*reading 'code'/);
    expect((await rejectionOf(wait)).cause.message).toContain("reading 'rows'");
  });
});

describe.each(
  Object.entries({
    waitUntil: (condition) => waitUntil(condition, SHORT),
    waitForFirst: (condition) => waitForFirst([[condition, () => 1]], SHORT),
  }),
)('a condition of %s', (_, wait) => {
  const rows = [];
  const firstRow = () => (expect(rows).toEqual([]), rows[0]);

  test.each(
    Object.entries({
      'is an expect': () => expect(rows).toEqual([]),
      'returns a missing row after an expect': firstRow,
      'returns an empty list after an expect': () => (firstRow(), rows),
    }),
  )('does not hold if it %s', async (_, condition) => {
    expect((await tryWait(wait(condition))).ok).toBe(false);
  });
});

test('waitUntil says why an expect that passed was not enough', async () => {
  const probe = () => (expect(1).toBe(1), undefined);
  expect(await reportOf(waitUntil(probe, SHORT))).toContain('To wait for assertions, use assertEventually.');
  expect(await reportOf(waitUntil(() => undefined, SHORT))).not.toContain('assertEventually');
});

test('what a matcher returns is nothing to a pattern, in both runners', async () => {
  expect([await isMatch(expect(1).toBe(1), undefined), await isMatch(expect(1).toBe(1), Boolean)]).toEqual([
    true,
    false,
  ]);
  const cases = [[Boolean, () => 'something'], [undefined, () => 'nothing']]; // prettier-ignore
  expect(await waitForCase(() => expect(1).toBe(1), cases)).toBe('nothing');
});

test("a timeout is no instance of a user's subclass", async () => {
  class Late extends WaitTimeoutError {}
  const [timeout, late] = [await rejectionOf(waitUntil(() => false, SHORT)), new Late('late', {})];
  expect([timeout instanceof Late, late instanceof Late, late instanceof WaitTimeoutError]).toEqual([
    false,
    true,
    true,
  ]);
});

if (isVitest) {
  test("no wait retries Vitest's skip()", async ({ skip, task }) => {
    const before = { ...task.result };
    const skipping = mocks.fn(() => skip());
    const error = await rejectionOf(eventually(skipping));
    task.result = before;
    expect([skipping.mock.calls.length, error.code]).toEqual([1, 'VITEST_PENDING']);
  });
}
