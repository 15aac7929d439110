import { createServer, get } from 'node:http';
import { setTimeout as realTimeout } from 'node:timers';
import {
  assertConsistently,
  assertEventually,
  assertReceive,
  createMailbox,
  refuteReceive,
  waitForValue,
  waitUntil,
} from 'expect-eventually';
import sinon from 'sinon';
import { mocks, never, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** A probe that turns true after `ms` on the global timers. */
function trueAfter(ms) {
  let isDone = false;
  setTimeout(() => (isDone = true), ms);
  return () => isDone;
}

afterEach(() => void mocks.useRealTimers());

// `clock` is the virtual stand-in for real time, and `Date.now()` is fake time.
describe.each([
  ["the runner's", () => (mocks.useFakeTimers({ now: 0 }), () => mocks.useRealTimers())],
  ["Sinon's", () => sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'Date'] }).restore],
])('%s fake clock', (_, install) => {
  useVirtualClock();
  let restore;
  beforeEach(() => void (restore = install()));
  afterEach(() => void restore());

  test('passes a minute of back-off in no real time', async () => {
    let tries = 0;
    void (async () => {
      for (; tries < 6; tries++) await sleep(1000 * 2 ** tries);
    })();
    await waitForValue(() => tries, 6, { timeout: '2m' });
    expect([Date.now(), clock.elapsed]).toEqual([63_000, 0]);
  });

  test('does not move when the first attempt passes', async () => {
    const isDone = trueAfter(0);
    await waitUntil(async () => true);
    expect(isDone()).toBe(false);
  });

  test('shows a state that lasts one millisecond to every wait, and leaves later timers pending', async () => {
    const [isOpen, isClosed] = [trueAfter(500), trueAfter(501)];
    const isAjar = () => isOpen() && !isClosed();
    const slowly = () => clock.sleep(3).then(isAjar);
    await Promise.all([waitUntil(isAjar), waitUntil(slowly), waitUntil(async () => isAjar())]);
    expect([Date.now(), isClosed()]).toEqual([500, false]);
  });

  test('moves no further than the timeout, and the report says how far', async () => {
    const isDone = trueAfter(3001);
    const report = await reportOf(waitUntil(isDone));
    expect(report).toMatch(/Seen, oldest first \(fake time\)[^]*The fake clock moved 3s in 3s of real time\./);
    expect([Date.now(), isDone()]).toEqual([3000, false]);
  });

  test('runs a timer that is due exactly at the timeout', async () => {
    await waitUntil(trueAfter(3000));
    expect(clock.elapsed).toBe(0);
  });

  test('moves while an attempt awaits a fake timer', async () => {
    expect(await waitUntil(({ attempt }) => sleep(1000).then(() => attempt === 2))).toBe(true);
    expect([Date.now(), clock.elapsed]).toEqual([2000, 0]);
  });

  test('moves, after some patience, for an attempt that awaits an earlier timer', async () => {
    const earlier = sleep(1000);
    await assertEventually(() => earlier.then(() => true));
    expect([Date.now(), clock.elapsed]).toEqual([1000, 50]);
  });

  test("lets an attempt's promises clear a timer before it runs", async () => {
    const expire = mocks.fn();
    await assertEventually(async () => {
      const timer = setTimeout(expire, 100);
      for (let i = 0; i < 20; i++) await i;
      clearTimeout(timer);
      return true;
    });
    expect(expire).not.toHaveBeenCalled();
  });

  test('keeps its budget for timers that real I/O sets later', async () => {
    const mailbox = createMailbox();
    clock.after(302, () => setTimeout(mailbox.send, 2900, 'late'));
    expect(await assertReceive(mailbox)).toBe('late');
    expect([Date.now(), clock.elapsed]).toEqual([2900, 305]);
  });

  test('lets other work run beside a 1 ms interval under a budget of an hour', async () => {
    setInterval(() => {}, 1);
    let isDone = false;
    clock.after(1, () => (isDone = true));
    await waitUntil(() => isDone, { timeout: '1h' });
    expect(Date.now()).toBeLessThan(5000);
  });

  test('gets past timers that keep setting themselves for the same instant', async () => {
    const spin = () => void Promise.resolve().then(() => setTimeout(spin, 0));
    spin();
    await waitUntil(trueAfter(3));
    expect(Date.now()).toBe(3);
  });

  test('runs a window in 100 real milliseconds and a last look', async () => {
    await assertConsistently(() => true, { duration: '1h' });
    expect([Date.now(), clock.elapsed]).toEqual([3_600_000, 102]);
  });

  test('fails a window on a timer at its very end, and on real I/O', async () => {
    const mailbox = createMailbox();
    setTimeout(mailbox.send, 60_000, 'fake');
    expect(await reportOf(refuteReceive(mailbox, 'fake', { duration: '1m' }))).toContain('but did after 1min');
    clock.after(90, () => mailbox.send('real'));
    await rejectionOf(refuteReceive(mailbox, 'real', { duration: '1m' }));
  });

  test('passes a window whose last attempt awaits a timer beyond it', async () => {
    await assertConsistently(() => sleep(30).then(() => true), { duration: 100 });
    expect(Date.now()).toBe(100);
  });

  test('takes real time under .not as a window does', async () => {
    await expect(trueAfter(501)).not.toEventually(true, { timeout: 500 });
    expect([Date.now(), clock.elapsed]).toEqual([500, 102]);
    await rejectionOf(expect(trueAfter(3000)).not.toEventually(true, { timeout: 3000 }));
    clock.open('socket');
    const start = clock.elapsed;
    await rejectionOf(expect(() => clock.elapsed > start + 2000).not.toEventually(true));
  });

  test('runs the delay and stableFor', async () => {
    await waitUntil(() => true, { delay: '1m', stableFor: '2s' });
    expect([Date.now(), clock.elapsed]).toEqual([62_000, 202]);
  });

  test('looks once for each interval of fake time', async () => {
    setInterval(() => {}, 10);
    const times = [];
    await waitUntil(() => times.push(Date.now()) === 3, { interval: 500 });
    expect(times).toEqual([0, 500, 1000]);
  });

  test('keeps a short wait from being carried past its timeout by a long one', async () => {
    const isDone = trueAfter(1000);
    const [short, long] = await Promise.allSettled([waitUntil(isDone, { timeout: 200 }), waitUntil(isDone)]);
    expect([short.status, long.status]).toEqual(['rejected', 'fulfilled']);
  });

  test('lets a window finish before a shorter wait beside it moves on', async () => {
    const isDone = trueAfter(1500);
    const stable = waitUntil(() => !isDone(), { stableFor: 1000, timeout: '1h' });
    await Promise.all([stable, waitUntil(isDone)]);
    expect(Date.now()).toBe(1500);
  });

  test('does not let a long wait hold a short one back', async () => {
    const long = waitUntil(() => clock.elapsed >= 500, { timeout: '1h' });
    await assertConsistently(() => true, { duration: '1m' });
    expect(clock.elapsed).toBeLessThan(110);
    await long;
  });

  test("keeps to the pace of a 'realtime' wait beside it", async () => {
    const isDone = trueAfter(200);
    const paced = waitUntil(isDone, { fakeTimers: 'realtime', timeout: '1h' });
    await waitUntil(isDone);
    expect(clock.elapsed).toBeGreaterThanOrEqual(200);
    await paced;
  });

  test('looks at what a timer did during an attempt before the next one runs', async () => {
    const [isOpen, isClosed] = [trueAfter(10), trueAfter(11)];
    const probe = async ({ attempt }) => {
      const isAjar = isOpen() && !isClosed();
      if (attempt === 1) await sleep(10);
      return isAjar;
    };
    await waitUntil(probe);
    expect(Date.now()).toBe(10);
  });

  test('gives slow fake timers all the real time that they need', async () => {
    setInterval(() => clock.stall(10), 1);
    await rejectionOf(waitUntil(() => false, { timeout: 100 }));
    expect(Date.now()).toBe(100);
    await expect(() => false).not.toEventually(true, { timeout: 100 });
    expect(Date.now()).toBe(200);
  });

  test('keeps an inner wait within the timeout of the outer one', async () => {
    await assertEventually(() => waitUntil(trueAfter(400)), { timeout: 500 });
    await rejectionOf(assertEventually(() => waitUntil(trueAfter(600), { timeout: '1h' }), { timeout: 500 }));
    expect(Date.now()).toBe(900);
  });

  test("fails with the error of a timer's callback", async () => {
    setTimeout(() => JSON.parse('{'), 10);
    expect(await rejectionOf(waitUntil(() => false))).toBeInstanceOf(SyntaxError);
  });

  test("'realtime' moves at the pace of real time", async () => {
    await waitUntil(trueAfter(200), { fakeTimers: 'realtime' });
    expect([Date.now(), clock.elapsed]).toEqual([200, 201]);
    await assertConsistently(() => true, { duration: 300, fakeTimers: 'realtime' });
    expect([Date.now(), clock.elapsed]).toEqual([500, 503]);
  });

  test("'realtime' lets real I/O beat the code's own timeout, where 'jump' does not", async () => {
    const race = (fakeTimers) => {
      const mailbox = createMailbox();
      setTimeout(mailbox.send, 1000, 'gave up');
      clock.after(300, () => mailbox.send('answered'));
      return assertReceive(mailbox, expect.anything(), { fakeTimers });
    };
    expect([await race('realtime'), await race('jump')]).toEqual(['answered', 'gave up']);
  });

  test("'hold' leaves the clock alone, also for an inner wait, and the report says so", async () => {
    const block = () => waitUntil(trueAfter(1), { timeout: 10 });
    expect(await reportOf(assertEventually(block, { fakeTimers: 'hold', timeout: 50 }))).toContain('kept their clock');
    expect(Date.now()).toBe(0);
  });

  test('still abandons a hung attempt', async () => {
    expect(await reportOf(waitUntil(never, { timeout: 100 }))).toContain('abandoned');
  });
});

describe('switching in mid-wait', () => {
  useVirtualClock();

  test('to fake timers', async () => {
    let isDone = () => false;
    clock.after(10, () => (mocks.useFakeTimers(), (isDone = trueAfter(2000))));
    await waitUntil(() => isDone());
    expect(clock.elapsed).toBeLessThan(20);
  });

  test('to real timers', async () => {
    mocks.useFakeTimers();
    const isDone = trueAfter(5000);
    clock.after(10, () => mocks.useRealTimers());
    await expect(isDone).not.toEventually(true, { timeout: 100 });
    expect([clock.elapsed, 'clock' in setTimeout]).toEqual([101, false]);
  });
});

describe('in real time', () => {
  test('a real server that answers after 300 ms is awaited, and timers stay fake', async () => {
    const server = createServer((_, response) => realTimeout(() => response.end(), 300));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    mocks.useFakeTimers();
    const statuses = createMailbox();
    get({ host: '127.0.0.1', port: server.address().port, agent: false }, (it) =>
      statuses.send(it.resume().statusCode),
    );
    expect(await assertReceive(statuses, expect.anything(), { timeout: '20s' })).toBe(200);
    expect(setTimeout).toHaveProperty('clock');
    server.close();
  });

  test('a timeout ends although a 1 ms interval never lets the fake clock rest', async () => {
    mocks.useFakeTimers();
    setInterval(() => {}, 1);
    await expect(waitUntil(() => false, { timeout: 50 })).rejects.toThrow('timed out after 50ms');
  });

  test('a timeout ends although Date and performance are frozen', async () => {
    const spies = [mocks.spyOn(Date, 'now'), mocks.spyOn(performance, 'now')].map((spy) => spy.mockReturnValue(0));
    const { elapsed } = await rejectionOf(waitUntil(() => false, { timeout: 30 }));
    for (const spy of spies) spy.mockRestore();
    expect(elapsed).toBeGreaterThanOrEqual(30);
  });

  test('a window is sat out when only setInterval is faked', async () => {
    const fake = sinon.useFakeTimers({ toFake: ['setInterval'] });
    const isDone = trueAfter(150);
    const [{ status }] = await Promise.allSettled([expect(isDone).toConsistently(false, { duration: '20s' })]);
    fake.restore();
    expect(status).toBe('rejected');
  });

  test('an interval is moved when nothing else is faked', async () => {
    const fake = sinon.useFakeTimers({ toFake: ['setInterval'] });
    const tick = mocks.fn();
    setInterval(tick, 60_000);
    await expect(tick).toEventuallyHaveBeenCalled({ timeout: '1m' }).finally(fake.restore);
  });

  test('faked microtasks run', async () => {
    const fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'queueMicrotask'] });
    const job = mocks.fn();
    queueMicrotask(job);
    await expect(job).toEventuallyHaveBeenCalled().finally(fake.restore);
    expect(fake.now).toBe(0);
  });
});
