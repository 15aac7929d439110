import {
  assertConsistently,
  assertReceive,
  createMailbox,
  createNotifier,
  refuteReceive,
  waitUntil,
} from 'expect-eventually';
import sinon from 'sinon';
import { currentTest, TestScope } from '../../src/scope/test-scope.js';
import { mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// One group for each rule of docs/fake-timers.md. `clock` stands in for real time, and `Date.now()` is fake time.
useVirtualClock();
let fake;
beforeEach(() => {
  fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'Date', 'queueMicrotask'] });
});
afterEach(() => void fake.restore());

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function trueAfter(ms) {
  let isDone = false;
  setTimeout(() => (isDone = true), ms);
  return () => isDone;
}

/** Sends a request on `socket`, which is answered after `ms`. */
function ask(socket, ms) {
  socket.written++;
  return clock.sleep(ms).then(() => void socket.read++);
}

describe('the clock jumps only when the process is quiet', () => {
  test.each([
    ['adaptive', {}],
    ['set', { interval: 500 }],
  ])('so work ends and is looked at first, when the interval is %s', async (_, options) => {
    const hasExpired = trueAfter(2500);
    let isRead = false;
    clock.open('system call', 60, () => (isRead = true));
    await waitUntil(() => isRead, options);
    expect(hasExpired()).toBe(false);
  });

  test('also work that a timer starts and that ends within a turn', async () => {
    const hasExpired = trueAfter(2500);
    let isRead = false;
    setTimeout(() => clock.after(0, () => clock.open('system call', 0, () => (isRead = true))), 10);
    await waitUntil(() => isRead);
    expect(hasExpired()).toBe(false);
  });

  test('and overtakes work that has been silent for 100 ms', async () => {
    clock.open('child process');
    await waitUntil(trueAfter(2000));
    expect(clock.elapsed).toBe(100);
  });

  test('but does not take a stalled event loop for silence', async () => {
    let answer;
    clock.open('socket');
    clock.after(1, () => (clock.stall(500), clock.after(20, () => (answer ??= 'reply'))));
    setTimeout(() => (answer ??= 'gave up'), 2000);
    expect(await waitUntil(() => answer)).toBe('reply');
  });

  test('and pays for an idle socket once, not for each timer or wait', async () => {
    clock.open('socket');
    setInterval(() => {}, 50);
    await waitUntil(trueAfter(1000));
    await waitUntil(trueAfter(1000));
    expect(clock.elapsed).toBe(100);
  });

  test('and pays again for each request on it', async () => {
    const socket = clock.open('socket');
    const log = [];
    setInterval(() => {
      const timeout = setTimeout(() => log.push('dead'), 10);
      ask(socket, 80).then(() => (clearTimeout(timeout), log.push('pong')));
    }, 500);
    await waitUntil(() => log.length === 3);
    expect(log).toEqual(['pong', 'pong', 'pong']);
  });

  test('while timers that are due now, and faked microtasks, need no quiet', async () => {
    clock.open('socket');
    let isDone = false;
    setTimeout(() => queueMicrotask(() => (isDone = true)));
    await waitUntil(() => isDone);
    expect(clock.elapsed).toBe(0);
  });

  test.each([
    [200, 1000],
    [2500, 2500],
  ])('and beside work that is never silent, a timer of %d ms runs after %d real ones', async (due, real) => {
    const socket = clock.open('socket');
    const chatter = () => clock.after(20, () => (socket.read++, chatter()));
    chatter();
    await waitUntil(trueAfter(due));
    expect(clock.elapsed).toBe(real);
  });

  test("where a probe's own requests do not count", async () => {
    const socket = clock.open('socket');
    setInterval(() => {}, 100);
    const isDone = trueAfter(2000);
    await waitUntil(() => ask(socket, 2).then(isDone));
    expect([Date.now(), clock.elapsed < 300]).toEqual([2000, true]);
  });

  test('and the tail of their answers leaves room for it', async () => {
    const socket = clock.open('socket');
    const isDone = trueAfter(60_000);
    const probe = () => ask(socket, 2).then(() => (clock.after(3, () => socket.read++), isDone()));
    await waitUntil(probe, { timeout: '2m' });
    expect(clock.elapsed).toBeLessThan(500);
  });
});

describe("the verdict does not depend on the machine's speed", () => {
  function watch(cost, isDone) {
    const times = [];
    return { times, probe: () => (clock.stall(cost), times.push(Date.now()), isDone()) };
  }

  test('a cheap probe looks after every timer, however many there are', async () => {
    setInterval(() => {}, 1);
    const { times, probe } = watch(0.5, trueAfter(2000));
    await waitUntil(probe);
    expect(new Set(times).size).toBe(2001);
  });

  test.each([40, 400])('a probe that costs %d ms looks less often, and gets all of its fake time', async (cost) => {
    setInterval(() => {}, 16);
    const { times, probe } = watch(cost, trueAfter(2900));
    await waitUntil(probe);
    expect(times.length * cost).toBeLessThan(4000);
    expect(Date.now()).toBeLessThanOrEqual(3000);
  });

  test('a slow probe gets its last look when the timers have used up the real time', async () => {
    setInterval(() => clock.stall(100), 10);
    const isDone = trueAfter(100);
    await waitUntil(() => clock.sleep(200).then(isDone), { timeout: 100, interval: 100 });
    expect(isDone()).toBe(true);
  });

  test.each([
    ['awaits a zero-delay timer', (isDone) => sleep(0).then(isDone)],
    ['leaves one behind', (isDone) => (setTimeout(() => {}), isDone())],
    ['leaves a faked microtask behind', (isDone) => (queueMicrotask(() => {}), isDone())],
  ])('a probe that %s does not hold the clock', async (_, probe) => {
    const isDone = trueAfter(2500);
    const counted = mocks.fn(() => probe(isDone));
    await Promise.all([waitUntil(counted), waitUntil(counted)]);
    expect([Date.now(), clock.elapsed, counted.mock.calls.length < 12]).toEqual([2500, 0, true]);
  });

  test("but there is a look after each of the code's own", async () => {
    let step = 0;
    (async () => {
      for (; step < 9; step++) await sleep(0);
    })();
    expect(await waitUntil(() => step === 4)).toBe(true);
  });

  test('a probe that keeps waking itself does not hold the clock', async () => {
    const [changed, isDone] = [createNotifier(), trueAfter(2500)];
    expect(await waitUntil(() => (changed.notify(), isDone()), { wakeOn: changed })).toBe(true);
  });

  test('an interval ends on time although no timer is due then', async () => {
    const [isOpen, isClosed] = [trueAfter(10), trueAfter(2000)];
    await waitUntil(() => isOpen() && !isClosed(), { interval: 50 });
    expect(Date.now()).toBe(50);
  });

  describe.each([0, 150, 250, 2000])('after a stall of %d ms, stableFor', (stall) => {
    const stableFrom = (ms, options) => {
      setTimeout(() => clock.stall(stall), 100);
      return waitUntil(trueAfter(ms), { timeout: 300, stableFor: 100, ...options });
    };

    test.each(['jump', 'realtime'])('may end exactly at the timeout, with %s', async (fakeTimers) => {
      expect([await stableFrom(200, { fakeTimers }), Date.now()]).toEqual([true, 300]);
    });

    test('may not end a millisecond later', async () => {
      expect(await reportOf(stableFrom(201))).toContain('was passing at the end, but not for that long');
    });
  });

  test('a costly probe looks at the last moment from which stableFor still fits', async () => {
    setInterval(() => {}, 16);
    const { probe } = watch(400, trueAfter(2900));
    expect(await waitUntil(probe, { timeout: 3000, stableFor: 100 })).toBe(true);
  });

  describe('notBefore is exact', () => {
    const DONE = {
      'a timer': trueAfter,
      'the date alone': (ms) => () => Date.now() >= ms,
    };
    const PROBES = {
      cheap: (isDone) => isDone,
      costly: (isDone) => watch(400, isDone).probe,
      'slow and async': (isDone) => () => clock.sleep(200).then(isDone),
      'slow to answer': (isDone) => async () => [isDone(), await clock.sleep(200)][0],
    };
    const cases = Object.keys(DONE).flatMap((done) =>
      Object.keys(PROBES).flatMap((probe) => [undefined, 16].map((ticker) => [done, probe, ticker])),
    );

    describe.each(cases)('for what %s changes, with a probe that is %s, and a ticker of %s', (done, probe, ticker) => {
      const doneAt = (ms, options) => {
        if (ticker) setInterval(() => {}, ticker);
        setTimeout(() => {}, 2500);
        return waitUntil(PROBES[probe](DONE[done](ms)), { notBefore: 2000, ...options });
      };

      test('on time', async () => expect(await doneAt(2000)).toBe(true));

      test.each([
        [1999, {}],
        [1999, { interval: 700 }],
        [1899, { stableFor: 100 }],
      ])('a millisecond early: at %d ms with %j', async (ms, options) => {
        // A slow attempt counts from its start.
        const times = probe === 'slow and async' ? '' : '2000ms, but did after 1999ms';
        expect(await reportOf(doneAt(ms, options))).toContain(`should not pass before ${times}`);
        expect(Date.now()).toBe(1999);
      });
    });
  });

  test('the last attempt of stableFor may await a timer beyond it', async () => {
    expect(await waitUntil(() => sleep(30).then(() => true), { stableFor: 100 })).toBe(true);
  });
});

describe('a budget counts the time that passed on the fake clock', () => {
  test('whoever moved it', async () => {
    const wait = waitUntil(trueAfter(3500));
    fake.tick(1000);
    await rejectionOf(wait);
    expect(Date.now()).toBe(3000);
  });

  test('and a wait that a self-advancing clock has left behind does not sit out its real time', async () => {
    const advance = () => clock.after(20, () => (fake.tick(20), advance()));
    advance();
    setInterval(() => {}, 100);
    await rejectionOf(waitUntil(trueAfter(3500)));
    expect(clock.elapsed).toBeLessThan(110);
  });

  test('unless real work is pending', async () => {
    const mailbox = createMailbox();
    clock.open('socket', 300, () => mailbox.send('reply'));
    const wait = assertReceive(mailbox);
    fake.tick(5000);
    expect(await wait).toBe('reply');
  });

  test.each([1e9, -1e9])('but not setSystemTime by %d', async (shift) => {
    setTimeout(() => fake.setSystemTime(Date.now() + shift), 10);
    const [isDue, isLate] = [trueAfter(3000), trueAfter(3001)];
    await rejectionOf(waitUntil(isLate));
    expect(isDue()).toBe(true);
  });

  test('and no wait moves the clock past the budget of another, which ends early to make way', async () => {
    const isDone = trueAfter(1200);
    const first = rejectionOf(waitUntil(isDone, { timeout: 1000 }));
    await waitUntil(trueAfter(900), { timeout: 900 });
    await waitUntil(isDone, { timeout: 500 });
    expect([(await first).name, clock.elapsed < 110]).toEqual(['WaitTimeoutError', true]);
  });
});

describe('a window is cut to 100 real ms only when nothing real is pending', () => {
  const hold = (duration) => assertConsistently(() => true, { duration });

  test.each([
    ['work', (onEnd) => clock.open('child process', 400, onEnd)],
    ['a real timer', (onEnd) => (clock.testTimers++, clock.after(400, () => (clock.testTimers--, onEnd())))],
  ])('so it sees what %s does, and ends soon after that', async (_, start) => {
    const mailbox = createMailbox();
    start(() => mailbox.send('retry'));
    await rejectionOf(refuteReceive(mailbox, 'retry', { duration: '2s' }));
    start(() => {});
    await hold('2s');
    expect(clock.elapsed).toBeLessThan(810);
  });

  test('and otherwise watches for its duration, or for what fits', async () => {
    clock.open('socket');
    const realTimeOf = async (wait, start = clock.elapsed) => (
      await wait(),
      Math.round((clock.elapsed - start) / 10) * 10
    );
    expect(await realTimeOf(() => hold(700))).toBe(700);
    expect(await realTimeOf(() => hold('1h'))).toBe(2500);
    TestScope.prototype.startBody.call(currentTest(), 6100);
    expect(await realTimeOf(() => hold('1h'))).toBe(4000);
  });
});

describe.each(['crypto job', 'zlib job'])('a window does not end during a %s', (kind) => {
  test.each([
    ['refuteReceive', (mailbox) => refuteReceive(mailbox, 'late', { duration: 50 })],
    ['assertConsistently', (_, isSent) => assertConsistently(async () => !isSent(), { duration: 50 })],
    ['.not', (_, isSent) => expect(isSent).not.toEventually(true, { timeout: 50 })],
  ])('so %s sees what the job leads to, within its fake time', async (_, watch) => {
    const mailbox = createMailbox();
    let isSent = false;
    const send = () => ((isSent = true), mailbox.send('late'));
    clock.open(kind, 300, () => clock.open(kind, 300, () => clock.open('system call', 20, () => setTimeout(send, 50))));
    expect((await rejectionOf(watch(mailbox, () => isSent))).name).toBe('WaitError');
    expect(Date.now()).toBe(50);
  });

  test('however long it takes, and ends soon after it', async () => {
    clock.open(kind, 4000);
    await assertConsistently(() => true, { duration: '1h' });
    expect(clock.elapsed).toBeGreaterThanOrEqual(4000);
    expect(clock.elapsed).toBeLessThan(4110);
  });

  test('but does not follow an endless chain of them', async () => {
    const chain = () => clock.open(kind, 30, chain);
    chain();
    await assertConsistently(() => true, { duration: 100 });
    expect(clock.elapsed).toBeLessThan(2700);
  });

  test('nor those of its own probe', async () => {
    await assertConsistently(() => new Promise((resolve) => clock.open(kind, 30, () => resolve(true))), {
      duration: 100,
    });
    expect(clock.elapsed).toBeLessThan(200);
  });

  test("and names the job if the test's timeout comes first", async () => {
    TestScope.prototype.startBody.call(currentTest(), 1000);
    clock.open(kind, 5000);
    expect(await reportOf(assertConsistently(() => true))).toContain(`while it waited for a ${kind} to end`);
  });
});

describe('a probe that hangs', () => {
  const hangingFrom = (ms) => () => (Date.now() < ms ? true : new Promise(() => {}));
  const stoppingAfter = (value) => (context) => (context.attempt > 1 ? new Promise(() => {}) : value);

  test.each([
    ['early, beside a ticker', () => (setInterval(() => {}, 100), hangingFrom(300))],
    ['at its second look', () => (setTimeout(() => {}, 5000), stoppingAfter(true))],
    ['late, with no timer that it could be awaiting', () => (setTimeout(() => {}, 900), hangingFrom(900))],
  ])('fails a window: %s', async (_, start) => {
    expect(await reportOf(assertConsistently(start(), { duration: 1000 }))).toContain('could not watch its window');
  });

  test.each(['jump', 'hold'])('early fails a .not, with %s', async (fakeTimers) => {
    const wait = expect(stoppingAfter(false)).not.toEventually(true, { timeout: 1000, fakeTimers });
    expect(await reportOf(wait)).toContain('could not watch its window');
  });

  test.each([30, 400, 501, 999])('is not one that takes %d ms each time, on either clock', async (ms) => {
    await assertConsistently(() => sleep(ms).then(() => true), { duration: 1000 });
    await expect(() => sleep(ms)).not.toEventually(true, { timeout: 1000 });
    await expect(() => clock.sleep(ms)).not.toEventually(true, { timeout: 1000, fakeTimers: 'hold' });
  });

  test("nor one that awaits the code's next tick beyond the window", async () => {
    let onTick;
    setInterval(() => onTick(true), 300);
    await assertConsistently(() => new Promise((resolve) => (onTick = resolve)), { duration: 1000 });
    expect(Date.now()).toBe(1000);
  });
});

describe('a failure says what the clock did', () => {
  test('with the next timer beyond the budget, rather than a ticker', async () => {
    setInterval(() => {}, 16);
    const report = await reportOf(waitUntil(trueAfter(10_000), { timeout: 200 }));
    expect(report).toContain("A fake timer is due at 10s, beyond the wait's timeout.");
    expect(report).not.toContain('realtime');
  });

  test('with the real work that it overtook', async () => {
    clock.open('socket');
    const report = await reportOf(
      assertConsistently(
        (
          (isDead) => () =>
            !isDead()
        )(trueAfter(50)),
      ),
    );
    expect(report).toContain("still open (a socket). If a timer raced it, try fakeTimers: 'realtime'.");
  });

  test('with the fact that it had no timer to run, only where that is so and could be the cause', async () => {
    const saysSo = async (wait) => (await reportOf(wait)).includes('The wait had no fake timer to run.');
    expect(await saysSo(waitUntil(() => false, { timeout: 200 }))).toBe(true);
    expect(await saysSo(assertReceive(createMailbox(), 'reply', { timeout: 200 }))).toBe(true);
    expect(await saysSo(waitUntil(() => false, { timeout: 200, fakeTimers: 'hold' }))).toBe(false);
    expect(await saysSo(assertConsistently(() => false))).toBe(false);
    setTimeout(() => {}, 10);
    expect(await saysSo(waitUntil(() => false, { timeout: 200 }))).toBe(false);
    expect(await saysSo(waitUntil(trueAfter(500), { timeout: 200 }))).toBe(false);
  });

  test('and with neither when there is none', async () => {
    clock.open('socket');
    expect(await reportOf(waitUntil(() => false, { timeout: 200 }))).toMatch(/moved 200ms in 20\dms of real time\.$/);
  });
});
