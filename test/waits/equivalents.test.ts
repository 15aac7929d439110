import { readFileSync } from 'node:fs';
import {
  assertEventually,
  assertReceive,
  assertReceived,
  createMailbox,
  createNotifier,
  eventually,
  like,
  refuteReceive,
  refuteReceived,
  tryWait,
  waitForCase,
  waitForFirst,
  waitForValue,
  waitUntil,
} from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

const count = changing({ 0: 0, 10: 1, 20: 2 });
const no = () => false;
class Busy extends Error {}
const busyAtFirst = () => count() || throwing(new Busy())();

function sendingSoon(message) {
  const mailbox = createMailbox();
  clock.after(10, () => mailbox.send(message));
  return mailbox;
}

const waits = {
  'WaitForIt: wait': async () => {
    expect(await tryWait(waitUntil(count))).toEqual({ ok: true, value: 1 });
    expect((await tryWait(waitUntil(no))).ok).toBe(false);
  },
  'WaitForIt: wait!': async () => expect(await waitUntil(count)).toBe(1),
  'WaitForIt: case_wait': async () => expect(await waitForCase(count, [[2, (n) => n * 10]])).toBe(20),
  'WaitForIt: cond_wait': async () => {
    expect(
      await waitForFirst([
        [no, () => 'never'],
        [count, (n) => n * 10],
      ]),
    ).toBe(10);
  },
  'WaitForIt: else': async () => expect(await waitForCase(count, [[3, no]], { otherwise: (n) => -n })).toBe(-2),
  'WaitForIt: signal': async () => {
    const changed = createNotifier();
    clock.after(25, changed.notify);
    expect(await waitUntil(count, { wakeOn: changed })).toBe(2);
    expect(clock.elapsed).toBe(25);
  },
  'WaitForIt: pre_wait': async () => expect(await waitUntil(count, { delay: 20 })).toBe(2),
  'wait_helper: expected value': async () => expect(await waitForValue(count, 2)).toBe(2),
  'wait_helper: validator': async () => expect(await waitForValue(count, (n) => n > 1)).toBe(2),
  'wait_helper: folded history': async () => {
    const { history } = await rejectionOf(waitForValue(count, 3, { interval: 5, maxAttempts: 4 }));
    expect(history).toEqual([like({ value: 0, count: 2 }), like({ value: 1, count: 2 })]);
  },
  'wait_helper: name': async () => expect(await reportOf(waitUntil(no, { message: 'login' }))).toMatch(/^login: /),
  'wait_helper: on_error': async () =>
    expect(await reportOf(waitUntil(no, { onTimeout: () => 'log' }))).toMatch(/log$/),
  'wait_helper: no_throw': async () => expect((await tryWait(waitForValue(count, 3))).error.lastValue).toBe(2),
  'Moar.Retry: rescue_for!': async () => {
    await rejectionOf(eventually(busyAtFirst, { timeout: 5 }));
    expect(await eventually(busyAtFirst, { timeout: '1s' })).toBe(1);
  },
  'Moar.Retry: rescue_until!': async () => {
    await rejectionOf(eventually(busyAtFirst, { deadline: new Date() }));
    expect(await eventually(busyAtFirst, { deadline: new Date(Date.now() + 60_000) })).toBe(1);
  },
  'Moar.Retry: retry_for': async () => {
    expect((await tryWait(waitUntil(count, { timeout: 5 }))).ok).toBe(false);
    expect(await tryWait(waitUntil(count, { timeout: '1s' }))).toEqual({ ok: true, value: 1 });
  },
  'Moar.Retry: retry_until': async () => {
    expect((await tryWait(waitUntil(count, { deadline: new Date() }))).ok).toBe(false);
    expect((await tryWait(waitUntil(count, { deadline: new Date(Date.now() + 60_000) }))).ok).toBe(true);
  },
  'Patiently: dwell': async () => expect(await waitUntil(count, { interval: 30 })).toBe(2),
  'Patiently: max_tries': async () => expect((await rejectionOf(waitUntil(no, { maxAttempts: 4 }))).attempts).toBe(4),
  'Liveness: eventually': async () => {
    expect(await eventually(busyAtFirst)).toBe(1);
    await assertEventually(() => expect(count()).toBe(2));
    expect(count()).toBe(2);
  },
  'ExUnit: assert_receive': async () => expect(await assertReceive(sendingSoon('a'), 'a')).toBe('a'),
  'ExUnit: assert_received': async () => {
    const mailbox = sendingSoon('a');
    expect(() => assertReceived(mailbox, 'a')).toThrow('no match');
    await clock.sleep(10);
    expect(assertReceived(mailbox, 'a')).toBe('a');
  },
  'ExUnit: refute_receive': async () => {
    await expect(refuteReceive(sendingSoon('a'), 'a')).rejects.toThrow('but did after 10ms');
    await refuteReceive(sendingSoon('a'), 'b');
  },
  'ExUnit: refute_received': async () => {
    const mailbox = sendingSoon('a');
    refuteReceived(mailbox, 'a');
    await clock.sleep(10);
    expect(() => refuteReceived(mailbox, 'a')).toThrow('"a"');
  },
  'ExUnit: Process.monitor': async () => {
    const mailbox = createMailbox();
    const ref = mailbox.monitor(clock.sleep(10));
    refuteReceived(mailbox);
    expect(await assertReceive(mailbox)).toEqual({ type: 'down', ref, reason: 'normal' });
  },
};

const statuses = async (stub, times) => {
  const responses = [];
  for (let i = 0; i < times; i++) responses.push((await fetch(stub.url)).status);
  return responses;
};

const stubs = {
  'Bypass: open': async (stub) => {
    expect(stub.url).toBe(`http://127.0.0.1:${stub.port}`);
    expect(await statuses(stub, 1)).toEqual([500]);
    await expect(stub.verify()).rejects.toThrow('Unexpected request');
  },
  'Bypass: expect': async (stub) => {
    stub.expect('GET', '/');
    expect(await statuses(stub, 2)).toEqual([200, 200]);
    stub.expect('GET', '/unused');
    await expect(stub.verify({ timeout: 0 })).rejects.toThrow('/unused');
  },
  'Bypass: expect_once': async (stub) => {
    stub.expectOnce('GET', '/');
    expect(await statuses(stub, 2)).toEqual([200, 500]);
    await expect(stub.verify()).rejects.toThrow('Surplus');
  },
  'Bypass: stub': async (stub) => {
    stub.allow('GET', '/', { status: 202 });
    await expect(stub.verify()).resolves.toBeUndefined();
    expect(await statuses(stub, 2)).toEqual([202, 202]);
  },
  'Bypass: down, up': async (stub) => {
    stub.allow('GET', '/');
    await stub.down();
    await rejectionOf(statuses(stub, 1));
    await stub.up();
    expect(await statuses(stub, 1)).toEqual([200]);
  },
  'Bypass: pass': async (stub) => {
    stub.expect('GET', '/');
    stub.reset();
    await expect(stub.verify()).resolves.toBeUndefined();
  },
  'Bypass: verify_expectations!': async (stub) => {
    stub.expect('GET', '/');
    await expect(stub.verify({ timeout: 0 })).rejects.toThrow('Not met');
  },
};

describe('the equivalent of', () => {
  useVirtualClock();
  test.each(Object.entries(waits))('%s', (_, run) => run());
});

test.each(Object.entries(stubs))('the equivalent of %s', async (_, run) => run(await startHttpStub()));

test('every row of the table in the docs has its test here', () => {
  const rows = readFileSync('docs/from-elixir.md', 'utf8').match(/^\|.*/gm).slice(2);
  const names = rows.map((row) =>
    row
      .replaceAll('`', '')
      .split(/ *\| */, 3)
      .slice(1)
      .join(': '),
  );
  expect(names).toEqual(Object.keys({ ...waits, ...stubs }));
});
