import { Readable } from 'node:stream';
import { assertReceive, assertReceiveAll, assertReceived, createMailbox, like } from 'expect-eventually';
import { mocks, rejectionOf, reportOf, thrownBy } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const CHANGED = 'was changed after it was examined';
let mailbox;
beforeEach(() => void (mailbox = createMailbox()));

describe('a message that was changed', () => {
  test('is named, with advice, if any one pattern would match it now', async () => {
    const job = { status: 'queued' };
    mailbox.send(job);
    clock.after(1, () => (job.status = 'done'));
    const report = await reportOf(assertReceiveAll(mailbox, ['other', like({ status: 'done' })]));
    expect(report).toContain('This message matches now');
    expect(report).toContain('A message is kept by reference, and a receive examines it once. Pass a copy');
  });

  test('does not break the report if the pattern now throws on it', async () => {
    const job = { json: '{}' };
    mailbox.send(job);
    clock.after(1, () => (job.json = '{'));
    const report = await reportOf(assertReceive(mailbox, ({ json }) => JSON.parse(json).isDone === true));
    expect([report.includes('timed out'), report.includes(CHANGED)]).toEqual([true, false]);
  });

  test('is not a number that a pattern has changed its mind about', async () => {
    mailbox.send(1);
    expect(await reportOf(assertReceive(mailbox, () => clock.elapsed > 0))).not.toContain(CHANGED);
  });

  test('is not one that another receive has found and not yet taken', async () => {
    const taking = assertReceive(mailbox, like({ id: 1 }));
    mailbox.send({ id: 1 });
    const { message } = thrownBy(() => assertReceived(mailbox, like({ id: 1 })));
    await taking;
    expect(message).not.toContain(CHANGED);
  });
});

test('a pattern whose match another receive took is reported as having none', async () => {
  mailbox.send('a');
  const both = reportOf(assertReceiveAll(mailbox, ['a', 'b']));
  assertReceived(mailbox, 'a');
  expect(await both).toContain('Of these, 2 had no match');
});

test('a failure lists ten patterns at most', async () => {
  const patterns = Array.from({ length: 12 }, (_, i) => `step ${i + 1}`);
  const report = await reportOf(assertReceiveAll(mailbox, patterns));
  expect([report.includes('step 10'), report.includes('step 11')]).toEqual([true, false]);
});

test.each([
  [999, true],
  [1000, false],
])('with %d later messages, that the closest one is found is %s', async (later, isFound) => {
  const [spy, close] = [mocks.fn(), { id: 1, status: 'failed' }];
  for (const message of [close, ...Array(later).fill(0)]) {
    mailbox.send(message);
    spy(message);
  }
  const wanted = { id: 1, status: 'done' };
  expect((await reportOf(assertReceive(mailbox, wanted))).includes('"failed"')).toBe(isFound);
  expect((await reportOf(expect(spy).toEventuallyHaveBeenCalledWith(wanted))).includes('"failed"')).toBe(isFound);
});

test('a failure counts the sources that have ended', async () => {
  for (const source of [Readable.from([]), Readable.from([])]) mailbox.pipe(source);
  expect(await reportOf(assertReceive(mailbox))).toContain('2 sources piped into the mailbox ended.');
});

test("a spy's failure lists its calls, and has no history", async () => {
  const error = await rejectionOf(expect(mocks.fn()).toEventuallyHaveBeenCalled());
  expect(error.message).not.toMatch(/attempts|Seen/);
});

test('a mailbox and a ref print as what they are', () => {
  const [first, second] = [1, 2].map(() =>
    Number(/^ref (\d+)$/.exec(mailbox.monitor(Promise.resolve()).description)[1]),
  );
  expect([String(mailbox), second - first]).toEqual(['[object Mailbox]', 1]);
});
