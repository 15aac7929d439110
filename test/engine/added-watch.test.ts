import timers from 'node:timers';
import { setTimeout as delay } from 'node:timers/promises';
import * as api from 'expect-eventually';
import { currentTest } from '../../src/scope/test-scope.js';
import { mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

const { assertConsistently, assertEventually, assertReceiveAll, configure, refuteReceive } = api;
const isUncalled = (spy) => () => spy.mock.calls.length === 0;

/** Each watches that `spy` is not called. */
const WATCHES = Object.entries({
  refuteReceive: (spy) => refuteReceive(spy),
  assertConsistently: (spy) => assertConsistently(isUncalled(spy)),
  toConsistently: (spy) => expect(isUncalled(spy)).toConsistently(true),
  '.not': (spy) => expect(spy).not.toEventuallyHaveBeenCalled(),
  'a count of 0': (spy) => expect(spy).toEventuallyHaveBeenCalledTimes(0),
  exact: (spy) => assertReceiveAll(spy, [], { exact: true }),
});

let spy;
beforeEach(() => void (spy = mocks.fn()));

describe('on a fake clock', () => {
  useVirtualClock();
  beforeEach(() => void mocks.useFakeTimers({ now: 0 }));
  afterEach(() => void mocks.useRealTimers());

  test.each(WATCHES)('%s sees a timer that is due in 59 minutes, and says how to watch for less', async (_, watch) => {
    setTimeout(spy, 59 * 60_000);
    expect(await reportOf(watch(spy))).toMatch(/after 59min[^]*"(duration|timeout)" to watch for less/);
  });

  test('a timer beyond an hour is left alone', async () => {
    setTimeout(spy, 61 * 60_000);
    await refuteReceive(spy);
    expect(Date.now()).toBe(100);
  });

  test('a stated length is all that is watched, and a configured one is the minimum', async () => {
    setTimeout(spy, 5000);
    await refuteReceive(spy, undefined, { duration: 100 });
    await expect(spy).not.toEventuallyHaveBeenCalled({ timeout: 100 });
    const undo = configure({ duration: 50 });
    await rejectionOf(refuteReceive(spy)).finally(undo);
  });

  test("'hold' waits for no fake timer", async () => {
    setTimeout(spy, 300);
    await refuteReceive(spy, undefined, { fakeTimers: 'hold' });
    expect([Date.now(), clock.elapsed]).toEqual([0, 101]);
  });

  test("'realtime' waits only for the timers that it can reach", async () => {
    setTimeout(() => {}, 60_000);
    await refuteReceive(spy, undefined, { fakeTimers: 'realtime' });
    expect(clock.elapsed).toBeLessThan(200);
    setTimeout(spy, 1000);
    await rejectionOf(refuteReceive(spy, undefined, { fakeTimers: 'realtime' }));
  });

  test('a timer that is cleared is not waited for', async () => {
    const late = setTimeout(spy, 30_000);
    setTimeout(() => clearTimeout(late), 300);
    await refuteReceive(spy);
    expect(Date.now()).toBe(400);
  });

  test('an interval gets one tick, and a timer that sets itself a few', async () => {
    const interval = setInterval(() => {}, 1000);
    await refuteReceive(spy);
    expect(Date.now()).toBe(1100);
    clearInterval(interval);
    (function beat() {
      setTimeout(beat, 1000);
    })();
    await refuteReceive(spy);
    expect(Date.now()).toBe(1100 + 4100);
  });

  test('real work that the last timer starts gets 100 ms', async () => {
    setTimeout(() => clock.after(90, spy), 5000);
    await rejectionOf(refuteReceive(spy));
  });

  test('a costly ticker cannot make it take more than the default timeout', async () => {
    setInterval(() => clock.stall(1), 1);
    setTimeout(() => {}, 30 * 60_000);
    await refuteReceive(spy);
    expect(clock.elapsed).toBeLessThan(3300);
  });

  test("a probe's own timers are not waited for", async () => {
    await assertConsistently(() => new Promise((resolve) => setTimeout(resolve, 30, true)));
    expect(Date.now()).toBe(100);
  });

  test('inside another wait, it stays within the time of that one', async () => {
    setTimeout(spy, 60_000);
    await assertEventually(() => refuteReceive(spy));
    setTimeout(spy, 1000);
    await rejectionOf(assertEventually(() => refuteReceive(spy)));
  });
});

describe('on the real clock', () => {
  const pending = [];
  const later = (ms) => pending[pending.push(setTimeout(spy, ms)) - 1];
  afterEach(() => pending.splice(0).forEach(clearTimeout));

  test.each(
    Object.entries({
      'the global': () => later(250),
      'node:timers': () => timers.setTimeout(spy, 250),
      'timers/promises': () => delay(250).then(spy),
      'an interval': () => pending.push(setInterval(spy, 250)),
      'a timer that a timer sets': () => setTimeout(() => later(150), 150),
    }),
  )('a timer of %s is waited for', async (_, start) => {
    start();
    await rejectionOf(refuteReceive(spy));
  });

  test('a timer that is unrefed, or beyond the default timeout, is not', async () => {
    later(2900).unref();
    later(10_000);
    await expect(refuteReceive(spy)).resolves.toBeUndefined();
  });

  test("nor is one that is due in the last quarter of the test's time", async () => {
    currentTest().startBody(3000);
    later(2500);
    await expect(refuteReceive(spy)).resolves.toBeUndefined();
  });
});
