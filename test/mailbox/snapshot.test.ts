import { assertReceive, assertReceiveAll, assertReceived, createMailbox, like } from 'expect-eventually';
import { refuteReceive, refuteReceived } from 'expect-eventually';
import { mocks, reportOf, thrownBy } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

let mailbox;
beforeEach(() => void (mailbox = createMailbox()));

describe('a message that changes after it was sent', () => {
  let job;
  beforeEach(() => {
    job = { id: 1, steps: [{ status: 'failed' }] };
    mailbox.send(job);
    job.steps[0].status = 'done';
  });
  const failed = { id: 1, steps: [{ status: 'failed' }] };
  const hasFailed = ({ steps }) => steps[0].status === 'failed';

  test.each([[failed], [like({ steps: [{ status: 'failed' }] })], [hasFailed]])(
    'is seen as it was by %j, and is received as the very object',
    async (pattern) => {
      expect(await reportOf(refuteReceive(mailbox, pattern))).toMatch(/Received: .*"failed"/);
      expect(await reportOf(assertReceive(mailbox, 'other', { failOn: pattern }))).toContain('matches failOn');
      expect(await assertReceive(mailbox, pattern)).toBe(job);
    },
  );

  test('is a near miss, a stray and a member of "messages" as it was', async () => {
    expect(await reportOf(refuteReceive(mailbox, { steps: failed.steps }))).toMatch(/nearly matches.*"failed"/);
    expect(await reportOf(assertReceiveAll(mailbox, [], { exact: true }))).toMatch(/One more came: .*"failed"/);
    expect(mailbox.messages).toEqual([failed]);
  });

  test('does not match what it has become', () => {
    refuteReceived(mailbox, like({ steps: [{ status: 'done' }] }));
    expect(mailbox.size).toBe(1);
  });
});

test.each(
  Object.entries({
    'gains a field': (job) => (job.more = undefined),
    'loses a field': (job) => delete job.tags,
    'gains an item': (job) => job.tags.push('b'),
    'has a list replaced': (job) => (job.tags = []),
  }),
)('a function gets the very object until that %s', (_, change) => {
  const job = { n: NaN, tags: ['a'] };
  mailbox.send(job);
  expect(thrownBy(() => refuteReceived(mailbox, (message) => message === job)).message).toContain('there is');
  change(job);
  const pattern = mocks.fn(() => true);
  assertReceived(mailbox, pattern);
  expect(pattern.mock.calls).toStrictEqual([[{ n: NaN, tags: ['a'] }]]);
});

test('the copy keeps cycles and shared links, and instances by reference', () => {
  const [shared, date] = [Object.freeze([1]), new Date()];
  const job = Object.assign(JSON.parse('{ "__proto__": 1 }'), { a: shared, b: shared, date, n: 1 });
  mailbox.send(Object.assign(job, { self: job }));
  job.n = 2;
  const isAsSent = (it) => it.n === 1 && it.self === it && it.a === it.b && it.date === date && it['__proto__'] === 1;
  expect(assertReceived(mailbox, isAsSent)).toBe(job);
});

test('no getter is called until a pattern asks, and a hidden field stays hidden', () => {
  const get = mocks.fn(() => 'body');
  mailbox.send(Object.defineProperties({ id: 1 }, { text: { get }, signal: { value: 'on' } }));
  refuteReceived(mailbox, ({ id }) => id === 2);
  expect(get).not.toHaveBeenCalled();
  expect(thrownBy(() => refuteReceived(mailbox, like({ text: 'body', signal: 'on' }))).message).toContain('there is');
  assertReceived(mailbox, { id: 1 });
});

test('a proxy is judged as it was although it is revoked, and one that cannot be read is still sent', () => {
  const { proxy, revoke } = Proxy.revocable({ id: 1 }, {});
  mailbox.send({ draft: proxy });
  revoke();
  mailbox.send({ draft: proxy });
  assertReceived(mailbox, ({ draft }) => draft.id === 1);
  expect(mailbox.size).toBe(1);
});

test("a callback's arguments stay a list of arguments", async () => {
  const job = { status: 'failed' };
  mailbox.callback()(job, 2);
  job.status = 'done';
  expect(await reportOf(refuteReceive(mailbox, like({ status: 'failed' })))).toContain('a list of arguments');
});

describe('a message that is too large to copy', () => {
  const many = () => Array.from({ length: 20_000 }, (_, id) => id);

  test('has its small parts copied, and still matches whole', async () => {
    const state = { rows: many(), byId: { ...many() }, job: { status: 'failed' } };
    mailbox.send(state);
    state.job.status = 'done';
    expect(await reportOf(assertReceive(mailbox, 'other'))).toContain('too large to copy whole');
    expect(assertReceived(mailbox, like({ rows: many(), byId: { 5: 5 }, job: { status: 'failed' } }))).toBe(state);
  });

  test('may be deep', () => {
    const chain = many().reduce((next, id) => ({ id, next }), null);
    mailbox.send(chain);
    expect(assertReceived(mailbox, (message) => message === chain)).toBe(chain);
  });

  test('gives no verdict on a list whose length has changed, and still does on the rest', async () => {
    const state = { rows: many(), type: 'page' };
    mailbox.send(state);
    state.rows.length = 0;
    for (const pattern of [like({ rows: expect.arrayContaining([7]) }), ({ rows }) => rows.includes(7)]) {
      expect(await reportOf(refuteReceive(mailbox, pattern))).toContain('has changed since it was sent');
    }
    await refuteReceive(mailbox, like({ type: 'error' }));
  });
});
