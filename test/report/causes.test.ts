import { spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { assertReceive, createMailbox, like, waitForValue, waitUntil } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { isVitest, mocks, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { VirtualClock } from '../helpers/virtual-clock.js';

// A failure names its cause.
const ONCE = { timeout: 0, retryOn: 'any' };
afterEach(() => void mocks.useRealTimers());

test('a fetch that failed', async () => {
  const stub = await startHttpStub();
  await stub.down();
  const wait = waitForValue(() => fetch(stub.url), like({ ok: true }), { maxAttempts: 2, retryOn: 'any' });
  expect(await reportOf(wait)).toMatch(/fetch failed\n\s+Caused by: connect ECONNREFUSED/);
});

test('errors within errors, also in a circle', async () => {
  const inner = Object.assign(new Error('starting\u001b[2J'), { code: '57P03' });
  const error = new Error('query failed', { cause: new AggregateError([inner, 503]) });
  inner.cause = error;
  expect(await reportOf(waitUntil(throwing(error), ONCE))).toMatch(
    /query failed\n.*AggregateError\n.*starting\\u001b\[2J \(57P03\)\n.*Caused by: 503$/,
  );
});

test('the events that a mailbox still listens to', async () => {
  const [mailbox, emitter] = [createMailbox(), new EventEmitter()];
  for (const event of ['svaed', 'failed']) mailbox.listen(emitter, event);
  mailbox.listen(emitter, 'old')();
  expect(await reportOf(assertReceive(mailbox, 1, ONCE))).toContain('The mailbox listens to "svaed", "failed".');
});

test.each([
  ['process.exit(3)', 'exit code 3'],
  ["process.kill(process.pid, 'SIGKILL')", 'signal SIGKILL'],
])('a monitored child that closes the mailbox by %s', async (source, how) => {
  const child = spawn(process.execPath, ['-e', source]);
  const output = createMailbox();
  output.pipe(child.stdout, { lines: true, close: true });
  output.monitor(child);
  const report = await reportOf(assertReceive(output, /^listening/, { timeout: '20s' }));
  expect(report).toMatch(new RegExp(`its source ended[^]*A monitored process ended with ${how}`));
});

test.each([
  ['a list', (at) => Array.from({ length: 5000 }, (_, i) => (at.includes(i) ? -1 : i))],
  ['a text', (at) => Array.from({ length: 5000 }, (_, i) => (at.includes(i) ? 'changed' : `line ${i}`)).join('\n')],
])('that the diff of %s covers only a part', async (_, make) => {
  expect(await reportOf(waitForValue(() => make([3, 2500]), make([]), ONCE))).toContain(
    'there may be more differences',
  );
  expect(await reportOf(waitForValue(() => make([3]).slice(0, 50), make([]).slice(0, 50), ONCE))).not.toContain(
    'more differences',
  );
});

test('the time that a receive spent on its messages', () =>
  new VirtualClock().run(async (clock) => {
    const mailbox = createMailbox();
    [1, 2, 3].forEach(mailbox.send);
    const error = await rejectionOf(assertReceive(mailbox, () => (clock.stall(4000), false), { timeout: 500 }));
    expect(error.message).toContain('timed out after 500ms, but took 12.5s');
    expect(error.elapsed).toBeGreaterThan(12_000);
  }));

test.each([
  () =>
    mocks.useFakeTimers(
      isVitest
        ? { toFake: ['Date'] }
        : { doNotFake: ['setTimeout', 'clearTimeout', 'setInterval', 'setImmediate', 'nextTick', 'queueMicrotask'] },
    ),
  ...(isVitest ? [() => mocks.setSystemTime(0)] : []),
])('a fake clock that fakes only Date', async (install) => {
  expect(await reportOf(waitUntil(() => false, ONCE))).not.toContain('Date');
  install();
  expect(await reportOf(waitUntil(() => false, ONCE))).toContain('Only Date is faked, so the fake clock never moved');
});
