import { getEventListeners } from 'node:events';
import {
  assertConsistently,
  assertEventually,
  createMailbox,
  createNotifier,
  eventually,
  waitForValue,
  waitUntil,
  WaitTimeoutError,
} from 'expect-eventually';
import { Wakers } from '../../src/options/wake.js';
import { mocks, never, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

/** When each attempt of a wait that never passes started. The last look comes a millisecond after the deadline. */
async function attemptTimes(options, work = () => undefined) {
  const times = [];
  const probe = () => {
    times.push(clock.elapsed);
    return work();
  };
  expect(await rejectionOf(waitUntil(probe, options))).toBeInstanceOf(WaitTimeoutError);
  return times;
}

describe('the first attempt', () => {
  test('starts at once, and needs no timer if it passes', async () => {
    const probe = mocks.fn(() => 'ready');
    const wait = waitUntil(probe);
    expect(probe).toHaveBeenCalledTimes(1);
    expect(await wait).toBe('ready');
    expect(clock.timersSet).toBe(0);
  });

  test('of an async probe moves no clock if it passes', async () => {
    expect(await waitUntil(async () => 'ready')).toBe('ready');
    expect([clock.elapsed, clock.pending]).toEqual([0, 0]);
  });

  test('comes after the delay, which is not counted in the timeout', async () => {
    expect(await attemptTimes({ delay: 500, timeout: 20, interval: 10 })).toEqual([500, 510, 521]);
  });

  test('is the only one with a timeout of 0', async () => {
    expect(await attemptTimes({ timeout: 0 })).toEqual([0]);
  });

  test('may take half a second with a timeout of 0', async () => {
    expect(await waitUntil(() => clock.sleep(499).then(() => 'slow'), { timeout: 0 })).toBe('slow');
    await rejectionOf(waitUntil(never, { timeout: 0 }));
    expect(clock.elapsed).toBe(999);
  });
});

describe('the schedule', () => {
  test('looks again after a turn, then after a tenth of the time waited, from 1 to 50 ms', async () => {
    const times = await attemptTimes({ timeout: 1000 });
    expect(times.slice(0, 4)).toEqual([0, 0, 1, 2]);
    for (let i = 2; i < times.length - 1; i++) {
      expect(times[i] - times[i - 1]).toBe(Math.round(Math.min(50, Math.max(1, times[i - 1] / 10))));
    }
    expect(times.at(-1)).toBe(1001);
  });

  test('leaves two thirds of the time to others when the probe is costly', async () => {
    expect(await attemptTimes({ timeout: 200 }, () => clock.stall(30))).toEqual([0, 30, 120, 201]);
  });

  test('counts an interval from the end of an attempt', async () => {
    expect(await attemptTimes({ timeout: 100, interval: 10 }, () => clock.sleep(30))).toEqual([0, 40, 80, 112]);
  });

  test('keeps an interval that is longer than its own beat', async () => {
    expect(await attemptTimes({ timeout: 1000, interval: 450 })).toEqual([0, 450, 900, 1001]);
  });

  test('backs off by a function of the attempt', async () => {
    const interval = (attempt) => `${2 ** attempt}ms`;
    expect(await attemptTimes({ maxAttempts: 4, interval })).toEqual([0, 2, 6, 14]);
  });

  test('lets other work run with an interval of 0', async () => {
    let isDone = false;
    clock.after(0, () => (isDone = true));
    expect(await waitUntil(({ attempt }) => isDone && attempt, { interval: 0 })).toBe(2);
  });
});

describe('the deadline', () => {
  test('is 3 s of elapsed time by default', async () => {
    const error = await rejectionOf(waitUntil(() => false));
    expect(error).toMatchObject({ name: 'WaitTimeoutError', timeout: 3000, elapsed: 3001 });
    expect(clock.elapsed).toBe(3001);
  });

  test('has a last look, however long the interval', async () => {
    expect(await waitUntil(changing({ 99: 'late' }), { timeout: 100, interval: '1h' })).toBe('late');
  });

  test('lets work that a stalled event loop held up run before the last look', async () => {
    let isDone = false;
    clock.after(5, () => {
      clock.stall(500);
      clock.after(1, () => (isDone = true));
    });
    expect(await waitUntil(() => isDone, { timeout: 100 })).toBe(true);
  });

  test('abandons a hung attempt, and reports it beside the last mismatch', async () => {
    const probe = ({ attempt }) => (attempt < 3 ? 'queued' : never());
    const report = await reportOf(waitForValue(probe, 'done', { timeout: 100, interval: 10 }));
    expect(report).toContain('Attempt 3 was still running after 130ms and was abandoned.');
    expect(report).toContain('Received: "queued"');
    expect(clock.elapsed).toBe(150);
  });

  test('says so when no attempt finished', async () => {
    const error = await rejectionOf(waitUntil(never, { timeout: 100 }));
    expect(error).toBeInstanceOf(WaitTimeoutError);
    expect(error.message).toContain('was abandoned; no attempt finished.');
  });

  test.each([Infinity, 2 ** 31 + 5])('does not overflow at a timeout of %d', async (timeout) => {
    expect(await waitUntil(changing({ 5000: true }), { timeout })).toBe(true);
  });

  test('is lifted by maxAttempts, unless a timeout is given too', async () => {
    expect(await attemptTimes({ maxAttempts: 3, interval: 2000 })).toEqual([0, 2000, 4000]);
    expect(await attemptTimes({ maxAttempts: 9, interval: 80, timeout: 100 })).toHaveLength(3);
  });

  test('can be a date, which lifts the default timeout and counts the delay', async () => {
    const now = mocks.spyOn(Date, 'now').mockReturnValue(1_000_000);
    const timeoutOf = async (options) => (await rejectionOf(waitUntil(() => false, options))).timeout;
    try {
      expect(await timeoutOf({ deadline: new Date(1_005_000) })).toBe(5000);
      expect(await timeoutOf({ deadline: new Date(1_005_000), timeout: 20 })).toBe(20);
      expect(await timeoutOf({ deadline: new Date(1_000_100), delay: 30 })).toBe(70);
      expect(await timeoutOf({ deadline: new Date(5) })).toBe(0);
    } finally {
      now.mockRestore();
    }
  });
});

test('a delay whose timer fires a fraction early is neither cut short nor overtaken by a later timer', async () => {
  const after = clock.after.bind(clock);
  let hasFired = false;
  after(6, () => (hasFired = true));
  // A timer fires a quarter of a millisecond early, and a turn takes that long.
  clock.after = (ms, callback) => after(ms > 1 ? ms - 1 : ms, () => (clock.stall(ms > 1 ? 0.75 : 0.25), callback()));
  const seen = await waitUntil(() => ({ at: clock.elapsed, hasFired }), { delay: 5 });
  expect(seen).toEqual({ at: 5, hasFired: false });
});

test('a window pauses by the least of its three latest rounds, so one slow attempt does not blind it', async () => {
  const times = [];
  const costs = [1, 1, 1, 30, 1, 2, 2, 2];
  await assertConsistently(({ attempt }) => (times.push(clock.elapsed), clock.stall(costs[attempt - 1] ?? 2), true), {
    duration: 300,
  });
  const pauses = costs.map((cost, i) => times[i + 1] - times[i] - cost);
  expect(pauses).toEqual([0, 11, 11, 11, 11, 11, 11, 22]);
});

describe('stableFor', () => {
  const options = { stableFor: 100, interval: 10 };

  test('starts again at a miss', async () => {
    await waitUntil(changing({ 0: true, 50: false, 70: true }), options);
    expect(clock.elapsed).toBe(170);
  });

  test('lets work that a stalled event loop held up run before the last look', async () => {
    let isUp = true;
    clock.after(55, () => clock.stall(100));
    clock.after(90, () => (isUp = false));
    expect(await reportOf(waitUntil(() => isUp, { ...options, timeout: 300 }))).toContain('timed out');
  });

  test('may be as long as the timeout', async () => {
    const probe = () => (clock.stall(3), true);
    expect(await waitUntil(probe, { ...options, timeout: 100 })).toBe(true);
  });

  test.each([0, 3, 30])('may be so with an async probe too, which takes %d ms', async (ms) => {
    expect(await waitUntil(() => clock.sleep(ms).then(() => true), { ...options, timeout: 100 })).toBe(true);
  });

  test('counts from the end of an async attempt', async () => {
    await waitUntil(() => clock.sleep(20).then(() => true), options);
    expect(clock.elapsed).toBe(140);
  });

  test('fails when there is too little time left', async () => {
    const report = await reportOf(waitUntil(changing({ 150: true }), { ...options, timeout: 200 }));
    expect(report).toContain('keep passing for 100ms (stableFor), and was passing at the end');
  });

  test('is not met by running out of attempts', async () => {
    await expect(waitUntil(() => true, { ...options, maxAttempts: 2 })).rejects.toThrow('gave up');
  });
});

describe('a window', () => {
  test('lasts 100 ms by default, and resolves with the last result', async () => {
    expect(await assertConsistently(() => clock.elapsed + 1)).toBe(102);
  });

  test('fails at the first miss, and says when', async () => {
    const error = await rejectionOf(assertConsistently(changing({ 0: 1, 40: 0 }), { duration: '1s', interval: 10 }));
    expect(error.message).toContain('should hold for 1s, but failed after 40ms (5 attempts)');
    expect(error).not.toBeInstanceOf(WaitTimeoutError);
  });

  test('fails when no attempt finishes in it', async () => {
    expect(await reportOf(assertConsistently(never))).toContain('could not watch its window of 100ms');
    expect(clock.elapsed).toBe(150);
  });

  test('waits as long for an attempt that began in its second half', async () => {
    const block = ({ attempt }) => attempt === 1 || clock.sleep(900).then(() => true);
    await assertConsistently(block, { interval: 80 });
    expect(clock.elapsed).toBeGreaterThanOrEqual(980);
  });

  test('waits up to a second for its last attempt, and then fails', async () => {
    const lastTakes = (ms) => assertConsistently(({ attempt }) => attempt === 1 || clock.sleep(ms).then(() => true));
    await rejectionOf(lastTakes(1200));
    expect(clock.elapsed).toBe(1100);
    await lastTakes(900);
  });
});

describe('a signal', () => {
  test.each([
    ['a pause', () => false, {}],
    ['an attempt', never, {}],
    ['the delay', () => true, { delay: 100 }],
  ])('ends the wait with its reason during %s', async (_, probe, options) => {
    const controller = new AbortController();
    clock.after(25, () => controller.abort('enough'));
    expect(await rejectionOf(waitUntil(probe, { ...options, signal: controller.signal }))).toBe('enough');
    expect([clock.elapsed, clock.pending]).toEqual([25, 0]);
  });

  test('that has aborted already allows no attempt', async () => {
    const probe = mocks.fn();
    expect(await rejectionOf(waitUntil(probe, { signal: AbortSignal.abort('early') }))).toBe('early');
    expect(probe).not.toHaveBeenCalled();
  });

  test('wins over the attempt in which it aborts', async () => {
    const controller = new AbortController();
    const probe = () => (controller.abort('enough'), true);
    expect(await rejectionOf(waitUntil(probe, { signal: controller.signal }))).toBe('enough');
  });

  test('is let go of', async () => {
    const { signal } = new AbortController();
    await waitUntil(changing({ 5: true }), { signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe("a probe's context", () => {
  test('numbers the attempts, and has a signal that aborts when the wait ends', async () => {
    const seen = [];
    const signal = await waitUntil(({ attempt, signal }) => seen.push([attempt, signal.aborted]) === 2 && signal);
    expect(seen).toEqual([
      [1, false],
      [2, false],
    ]);
    expect(signal.aborted).toBe(true);
  });

  test('can be spread', async () => {
    expect(await waitUntil((context) => ({ ...context }))).toEqual({ attempt: 1, signal: expect.any(AbortSignal) });
  });

  test('has an aborted signal when that is first read after the end', async () => {
    expect((await waitUntil((context) => context)).signal.aborted).toBe(true);
  });
});

describe('an abandoned attempt', () => {
  test('is not judged when it ends', async () => {
    const pattern = mocks.fn(() => true);
    await rejectionOf(waitForValue(() => clock.sleep(200), pattern, { timeout: 10 }));
    await clock.sleep(300);
    expect(pattern).not.toHaveBeenCalled();
  });

  test('cannot start another wait', async () => {
    let inner;
    const block = () => clock.sleep(200).then(() => (inner = rejectionOf(waitUntil(() => true))));
    await rejectionOf(assertEventually(block, { timeout: 10 }));
    const keepsContext = waitUntil(() => inner);
    expect((await keepsContext).message).toBe('The wait that this one is part of has ended.');
  });
});

describe('wakeOn', () => {
  test('turns polling off', async () => {
    const changed = createNotifier();
    for (const ms of [150, 420]) clock.after(ms, changed.notify);
    expect(await attemptTimes({ wakeOn: changed, timeout: 1000 })).toEqual([0, 150, 420, 1001]);
  });

  test('polls too when an interval is given', async () => {
    const changed = createNotifier();
    clock.after(30, changed.notify);
    expect(await attemptTimes({ wakeOn: changed, interval: 50, maxAttempts: 3 })).toEqual([0, 30, 80]);
  });

  test('does not lose a wake during an attempt', async () => {
    const changed = createNotifier();
    clock.after(5, changed.notify);
    expect(await attemptTimes({ wakeOn: changed, maxAttempts: 2 }, () => clock.sleep(10))).toEqual([0, 10]);
  });

  test('wakes every wait on a notifier', async () => {
    const changed = createNotifier();
    clock.after(7, changed.notify);
    const wait = () => waitUntil(() => clock.elapsed, { wakeOn: changed });
    expect(await Promise.all([wait(), wait()])).toEqual([7, 7]);
  });

  test('lets go of a notifier', () => {
    const [wakers, wake] = [new Wakers(), mocks.fn()];
    wakers.subscribe(wake)();
    wakers.wakeAll();
    expect(wake).not.toHaveBeenCalled();
  });

  test('takes a mailbox, and leaves its messages', async () => {
    const mailbox = createMailbox();
    clock.after(7, () => mailbox.send('hello'));
    await waitUntil(() => mailbox.size, { wakeOn: mailbox });
    expect([clock.elapsed, mailbox.messages]).toEqual([7, ['hello']]);
  });

  test.each([
    ['passes', () => true],
    ['times out', () => false],
    ['fails', throwing(new Error('crashed'))],
  ])('unsubscribes once when the wait %s', async (_, probe) => {
    const unsubscribe = mocks.fn();
    await Promise.allSettled([waitUntil(probe, { wakeOn: () => unsubscribe, timeout: 10 })]);
    expect(unsubscribe).toHaveBeenCalledTimes(1);
  });

  test('lets other work run although the probe keeps waking itself', async () => {
    const changed = createNotifier();
    let isDone = false;
    clock.after(0, () => (isDone = true));
    const probe = ({ attempt }) => (changed.notify(), isDone && attempt);
    expect(await waitUntil(probe, { wakeOn: changed, maxAttempts: 1000 })).toBe(64);
  });
});

describe('an inner wait', () => {
  test('that fails is retried', async () => {
    const status = changing({ 0: 'queued', 100: 'done' });
    expect(await assertEventually(() => waitForValue(status, 'done', { timeout: 10 }))).toBe('done');
  });

  test('ends with the outer one, whose report shows its mismatch', async () => {
    const probe = mocks.fn(() => 'queued');
    const block = () => waitForValue(probe, 'done', { timeout: '1h', message: 'the job' });
    const report = await reportOf(assertEventually(block, { timeout: 100 }));
    expect(report).toMatch(/It was waiting for:\s+the job \(\d+ attempts\)\s+Expected: "done"\s+Received: "queued"/);
    probe.mockClear();
    await clock.sleep(500);
    expect(probe).not.toHaveBeenCalled();
  });

  test("is one of at most three in the outer one's report", async () => {
    const block = () => Promise.all([1, 2, 3, 4].map((n) => waitUntil(() => false, { message: `job ${n}` })));
    const report = await reportOf(assertEventually(block, { timeout: 10 }));
    expect(report.match(/job \d/g)).toEqual(['job 1', 'job 2', 'job 3']);
  });

  test('can be started after an await, although another wait has ended meanwhile', async () => {
    const block = () => clock.sleep(10).then(() => void waitUntil(() => false));
    const [{ reason }] = await Promise.allSettled([assertEventually(block), waitUntil(changing({ 5: true }))]);
    expect(reason.message).toContain('when the block around it returned');
  });

  test('is not one when an attempt that has ended left it to a timer', async () => {
    let later;
    const block = () => ((later = clock.sleep(5).then(() => waitUntil(() => 'on its own'))), true);
    await Promise.all([assertEventually(block), waitUntil(changing({ 10: true }))]);
    expect(await later).toBe('on its own');
  });

  test('rejects when the outer one ends, so that its block can clean up', async () => {
    const cleanUp = mocks.fn();
    await rejectionOf(assertEventually(() => waitUntil(() => false).finally(cleanUp), { timeout: 10 }));
    await clock.sleep(1);
    expect(cleanUp).toHaveBeenCalledTimes(1);
  });

  test('that is not awaited fails the outer one', async () => {
    const report = await reportOf(eventually(() => void waitUntil(() => false)));
    expect(report).toMatch(/^waitUntil was not awaited: it was still waiting when the block around it returned\./);
  });

  test('that failed unobserved fails its attempt', async () => {
    const block = async () => {
      void waitUntil(throwing(new Error('crashed')));
      await clock.sleep(5);
    };
    await expect(assertEventually(block)).rejects.toThrow('crashed');
  });

  test('that fails before its await is not lost, and can be caught', async () => {
    const block = async () => {
      const inner = waitUntil(throwing(new Error('crashed'))).then(() => 'passed');
      await clock.sleep(5);
      return inner.catch((error) => error.message);
    };
    expect(await assertEventually(block)).toBe('crashed');
  });

  test('may lose a race', async () => {
    const block = () => Promise.race([waitUntil(() => false), waitUntil(changing({ 5: 'won' }))]);
    expect(await assertEventually(block)).toBe('won');
    expect(clock.pending).toBe(0);
  });

  test('may be left behind by a Promise.all that rejected', async () => {
    const both = () => Promise.all([waitUntil(() => false), waitUntil(() => false, { timeout: 5 })]);
    expect(await assertEventually(() => both().catch(() => 'caught'))).toBe('caught');
  });

  test('in a Promise.all that is not awaited is still blamed', async () => {
    await expect(assertEventually(() => void Promise.all([waitUntil(() => false)]))).rejects.toThrow('not awaited');
  });

  test('is not blamed when its block failed', async () => {
    const block = () => {
      void waitUntil(() => false);
      throw new Error('crashed');
    };
    await expect(assertEventually(block)).rejects.toThrow('crashed');
  });
});
