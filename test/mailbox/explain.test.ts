import { EventEmitter } from 'node:events';
import { assertReceive, assertReceiveAll, assertReceived, createMailbox, like, refuteReceive } from 'expect-eventually';
import { mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

let mailbox;
beforeEach(() => void (mailbox = createMailbox()));

test('a failure says of a message that it has changed, or that another receive holds it', async () => {
  const job = { status: 'queued' };
  mailbox.send(job);
  mailbox.send('a');
  const all = rejectionOf(assertReceiveAll(mailbox, ['a', 'b'], { timeout: '5s' }));
  clock.after(1, () => (job.status = 'done'));
  const report = await reportOf(assertReceive(mailbox, like({ status: 'done' })));
  expect(report).toMatch(/{"status": "queued"} .*has changed since\)\s+"a" .*held by another receive/);
  await all;
});

test('a failure shows the last five messages that were received, with their times', async () => {
  for (const n of [1, 2, 3, 4, 5, 6]) {
    mailbox.send(`try ${n}`);
    assertReceived(mailbox);
    await clock.sleep(10);
  }
  const report = await reportOf(assertReceive(mailbox, 'try 7'));
  expect(report).toMatch(/already received \(oldest first\):\s+"try 2" +\(50ms before the wait\)[^]*"try 6" +\(10ms/);
});

test('a refutation says that its message came before the wait, if it did', async () => {
  mailbox.send('early');
  await clock.sleep(50);
  clock.after(10, () => mailbox.send('late'));
  expect(await reportOf(refuteReceive(mailbox, 'early'))).toContain('That message came 50ms before the wait.');
  expect(await reportOf(refuteReceive(mailbox, 'late'))).not.toContain('before the wait');
});

test.each([[like({ args: ['b'] })], [{ args: ['a'] }], [like({ other: 1 })], [() => false], ['b']])(
  'a failure prints no function of a deferred call, with the pattern %j',
  async (pattern) => {
    void mailbox.deferred()('a');
    const report = await reportOf(assertReceive(mailbox, pattern));
    expect([report.includes('{"args": ["a"]}'), report.includes('Function')]).toEqual([true, false]);
  },
);

test('a name, a reason and an event are printed as text', async () => {
  const code = '\u001b[2J\u0007';
  const named = createMailbox({ name: code });
  named.listen(new EventEmitter(), code);
  const open = await rejectionOf(assertReceive(named));
  named.close(new Error(code));
  const closed = await rejectionOf(assertReceive(named));
  expect((open.message + closed.message).split('\\u001b[2J\\u0007')).toHaveLength(7);
});

test('a failure says that expect.anything() does not take undefined, if such a message came', async () => {
  expect(await reportOf(assertReceive(mailbox, expect.anything()))).not.toContain('undefined');
  mailbox.send(undefined);
  expect(await reportOf(assertReceive(mailbox, expect.anything()))).toContain('matches neither null nor undefined');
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
