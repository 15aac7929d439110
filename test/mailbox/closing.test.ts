import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { assertReceive, createMailbox, like, refuteReceive, waitUntil } from 'expect-eventually';
import { reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

/** Stands for a child process that exits after `ms`. */
function exiting(ms, code, outputs = {}) {
  const child = Object.assign(new EventEmitter(), { pid: 1, exitCode: null, signalCode: null, ...outputs });
  if (ms < Infinity) clock.after(ms, () => child.emit('exit', (child.exitCode = code), null));
  return child;
}

const endingAfter = (ms) => ({ subscribe: ({ complete }) => void clock.after(ms, complete) });

describe('a mailbox whose source ends after 10 ms', () => {
  function monitoring(...tasks) {
    const mailbox = createMailbox();
    mailbox.pipe(endingAfter(10), { close: true });
    tasks.forEach((task) => mailbox.monitor(task));
    return mailbox;
  }

  test.each(
    Object.entries({
      'at once if it monitors nothing': [() => [], 10, /its source ended/],
      'at once if its process has exited': [() => [exiting(5, 3)], 10, /exit code 3/],
      'at once if its process had exited before': [() => [{ exitCode: 3, signalCode: null }], 10, /exit code 3/],
      'when its process exits': [() => [exiting(30, 3)], 30, /exit code 3/],
      'when the last of its processes exits': [() => [exiting(30, 3), exiting(50, 4)], 50, /code 3[^]*code 4/],
      'soon if its process lives on': [() => [exiting(Infinity)], 110, /its source ended/],
    }),
  )('fails a receive %s', async (_, [tasks, at, text]) => {
    expect(await reportOf(assertReceive(monitoring(...tasks()), 'ready'))).toMatch(text);
    expect(clock.elapsed).toBe(at);
  });

  test('keeps the reason that it was closed with before', async () => {
    const mailbox = monitoring(exiting(Infinity));
    mailbox.close('enough');
    await clock.sleep(200);
    expect(await reportOf(assertReceive(mailbox))).toContain('is closed: enough');
  });
});

test('the exit of a monitored process stops no other source', async () => {
  const [mailbox, emitter] = [createMailbox(), new EventEmitter()];
  mailbox.listen(emitter, 'data');
  mailbox.monitor(exiting(10, 0));
  clock.after(20, () => emitter.emit('data', 'late'));
  expect(await assertReceive(mailbox, 'late')).toBe('late');
});

test.each([
  ['is held open, 50 ms later', () => {}, 60],
  ['has been destroyed, at once', (stdout) => stdout.destroy(), 10],
])('a process is down if its output %s', async (_, prepare, at) => {
  const [mailbox, stdout] = [createMailbox(), new PassThrough().on('data', () => {})];
  prepare(stdout);
  mailbox.monitor(exiting(10, 0, { stdout }));
  await assertReceive(mailbox, like({ type: 'down' }));
  expect(clock.elapsed).toBe(at);
});

test('a stream that fails does not close the mailbox as if it had ended', async () => {
  const [mailbox, stream] = [createMailbox(), new PassThrough()];
  mailbox.pipe(stream, { close: true });
  await new Promise((resolve) => stream.destroy(new Error('gone')).on('close', resolve));
  mailbox.send('later');
  expect(await assertReceive(mailbox)).toBe('later');
});

test('a monitored promise is not told as a process', async () => {
  const mailbox = createMailbox();
  await assertReceive(mailbox, like({ ref: mailbox.monitor(Promise.resolve()) }));
  expect(await reportOf(assertReceive(mailbox, 1, { timeout: 0 }))).not.toContain('monitored process');
});

describe('a piped process that exits', () => {
  test.each([
    [true, /can no longer pass[^]*exit code 3/],
    [false, /timed out[^]*exit code 3/],
  ])('with close: %s', async (close, text) => {
    const mailbox = createMailbox();
    mailbox.pipe(exiting(10, 3, { stdout: endingAfter(5) }), { close });
    expect(await reportOf(assertReceive(mailbox, 'ready', { timeout: 100 }))).toMatch(text);
  });
});

test('a close that the mailbox listens for is a message, and is not told again', async () => {
  const [mailbox, emitter] = [createMailbox(), new EventEmitter()];
  mailbox.listen(emitter, 'close');
  emitter.emit('close', 1006);
  expect(await reportOf(assertReceive(mailbox, 1000, { timeout: 0 }))).not.toContain('emitted "close"');
});

test('a refutation sees a line that had not ended when the mailbox closed', async () => {
  const [mailbox, stream] = [createMailbox(), new PassThrough()];
  mailbox.pipe(stream, { lines: true });
  stream.write('fatal');
  clock.after(10, () => mailbox.close());
  expect(await reportOf(refuteReceive(mailbox, 'fatal'))).toContain('That line has not ended yet');
});

test('a mailbox wakes a wait that has it as wakeOn', async () => {
  const mailbox = createMailbox();
  clock.after(33, () => mailbox.send(1));
  await waitUntil(() => mailbox.size > 0, { wakeOn: mailbox, interval: '1s' });
  expect(clock.elapsed).toBe(33);
});

test('a failure lists no event for a mailbox that listens to none', async () => {
  const report = await reportOf(assertReceive(createMailbox(), expect.anything(), { timeout: 0 }));
  expect(report).toMatch(/Expected: any message\s+The mailbox is empty\.$/);
});
