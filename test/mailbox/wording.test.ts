import { EventEmitter } from 'node:events';
import { assertReceive, createMailbox, createNotifier, refuteReceive } from 'expect-eventually';
import { mocks, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const NOW = { timeout: 0 };
const reportOn = (source) => reportOf(assertReceive(source, ['other'], NOW));
const count = (length) => Array.from({ length }, (_, i) => i + 1);

function spyOf(...calls) {
  const spy = mocks.fn();
  calls.forEach((args) => spy(...args));
  return spy;
}

describe('a failure of a spy matcher', () => {
  test.each([
    [10, /had 10 calls \(oldest first\):\s+\[1\]/],
    [12, /had 12 calls \(the newest 10, oldest first\):\s+\[3\][^]*\[12\]/],
  ])('lists ten of %d calls', async (calls, text) => {
    const spy = spyOf(...count(calls).map((n) => [n]));
    expect(await reportOf(expect(spy).toEventuallyHaveBeenCalledTimes(20, NOW))).toMatch(text);
  });

  test('shows a diff against the closest call', async () => {
    const spy = spyOf(['save', 1], ['load', 3]);
    expect(await reportOf(expect(spy).toEventuallyHaveBeenCalledWith('save', 2))).toMatch(
      /The closest call:[^]*- +2,\s+\+ +1,/,
    );
  });

  test('sees options after several arguments', async () => {
    const wait = expect(spyOf(['a', 'b'])).not.toEventuallyHaveBeenCalledWith('a', 'b', { timeout: 50 });
    expect(await reportOf(wait)).toContain('looks like options');
  });
});

describe('a failure of a receive', () => {
  test('lists no more than the newest ten messages', async () => {
    const mailbox = createMailbox();
    count(12).forEach((n) => mailbox.send(`m${n}`));
    expect((await reportOn(mailbox)).match(/m\d+/g)).toEqual(count(10).map((n) => `m${n + 2}`));
  });

  test('tells a message that came just before the wait from one that came just after', async () => {
    const mailbox = createMailbox();
    mailbox.send('before');
    const report = reportOf(assertReceive(mailbox, 'other', { timeout: 50 }));
    mailbox.send('after');
    clock.after(10, () => mailbox.send('later'));
    expect(await report).toMatch(/"before" +\(0ms before the wait\)\s+"after" +\(after 0ms\)/);
  });

  test('names ten events at most', async () => {
    const [mailbox, emitter] = [createMailbox(), new EventEmitter()];
    count(11).forEach((n) => mailbox.listen(emitter, `e${n}`));
    expect(await reportOn(mailbox)).toContain('"e9", "e10".');
  });

  test("gives only the details that an EventTarget's close has", async () => {
    const [mailbox, socket] = [createMailbox(), new EventTarget()];
    mailbox.listen(socket, 'message');
    socket.dispatchEvent(Object.assign(new Event('close'), { code: 1006, reason: '' }));
    expect(await reportOn(mailbox)).toContain('emitted "close" with 1006.');
  });

  test.each([
    [{ exitCode: 0, signalCode: null }, 'ended with exit code 0.'],
    [{ exitCode: null, signalCode: 'SIGKILL' }, 'ended with signal SIGKILL.'],
  ])('says how a process ended: %j', async (child, text) => {
    const mailbox = createMailbox();
    mailbox.monitor(child);
    expect(await reportOn(mailbox)).toContain(text);
  });

  test("shows a worker's error", async () => {
    const [mailbox, worker] = [createMailbox(), Object.assign(new EventEmitter(), { threadId: 1, terminate() {} })];
    mailbox.monitor(worker);
    worker.emit('error', new Error('gone'));
    worker.emit('exit', 1);
    expect(await reportOn(mailbox)).toContain('worker ended with [Error: gone].');
  });

  test('says only once that the source which closed the mailbox has ended', async () => {
    const mailbox = createMailbox();
    mailbox.pipe({ subscribe: ({ complete }) => complete() }, { close: true });
    expect((await reportOn(mailbox)).match(/ended/g)).toHaveLength(1);
  });
});

test('a refutation of any call fails on a call, and speaks of no line', async () => {
  expect(await reportOf(refuteReceive(spyOf(['a'])))).toMatch(
    /Expected: no call\s+Received: a call with \["a"\]\s+That call came before the wait\.$/,
  );
});

test.each(Object.entries({ 'a socket': { send() {} }, 'a notifier': createNotifier() }))(
  '%s is not taken for a mailbox of another release',
  async (_, source) => {
    expect(await reportOn(source)).toContain('must be a mailbox');
  },
);

test('an emitter as the source, and a timeout for a refutation, are told what to write', async () => {
  expect(await reportOf(assertReceive(new EventTarget()))).toContain('listen(emitter, event)');
  expect(await reportOf(refuteReceive(createMailbox(), 1, { timeout: 5 }))).toContain('Did you mean "duration"?');
});

test("a failed receive shows what the test's other mailboxes hold", async () => {
  createMailbox({ name: 'events' }).send('delivered');
  const report = await reportOf(assertReceive(createMailbox(), 'retry'));
  expect(report).toMatch(/Another mailbox "events" of this test holds 1 message.*\s+"delivered"/);
});
