import sinon from 'sinon';
import { FakeClock, findSinonClock } from '../../src/fake-time/fake-clock.js';

const nothing = () => {};
let fake;
afterEach(() => void fake?.restore());

const install = (options) =>
  (fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask'], ...options }));

/** The clock as Jest 29 and Vitest 3 have it, with its timers by id. */
const withoutHeap = (clock) =>
  Object.create(clock, {
    timerHeap: { value: undefined },
    timers: { get: () => Object.fromEntries((clock.timerHeap?.timers ?? []).map((timer) => [timer.id, timer]).sort()) },
    ...Object.fromEntries(
      ['setTimeout', 'clearTimeout', 'next', 'tick', 'runMicrotasks'].map((name) => [
        name,
        { value: clock[name].bind(clock) },
      ]),
    ),
  });

test('there is none behind real timers, or behind a stub that only has a property of that name', () => {
  expect(findSinonClock()).toBeUndefined();
  globalThis.requestIdleCallback = Object.assign(() => {}, { clock: {} });
  try {
    expect(findSinonClock()).toBeUndefined();
  } finally {
    delete globalThis.requestIdleCallback;
  }
});

describe.each([
  ['a heap', (clock) => clock],
  ['a table', withoutHeap],
])('with timers in %s', (_, adapt) => {
  let clock;
  beforeEach(() => void (clock = new FakeClock(adapt(install({ now: 1000 })))));

  test('the next timer is the earliest, and a report prefers one that runs once', () => {
    const until = () => [clock.untilNextTimer(), clock.untilNotableTimer()];
    expect(until()).toEqual([Infinity, Infinity]);
    for (const ms of [30, 20, 40]) setInterval(nothing, ms);
    expect(until()).toEqual([20, 20]);
    for (const ms of [300, 200, 400]) setTimeout(nothing, ms);
    expect(until()).toEqual([20, 200]);
  });

  test.each([0, 1000])("a probe's timers are those with no delay that its attempt set, beside %d others", (others) => {
    for (let i = 0; i < others; i++) setTimeout(nothing, 60_000);
    setTimeout(nothing);
    const attempt = clock.markAttempt();
    expect(attempt.hasTimer()).toBe(false);
    for (const ms of [0, 1]) setTimeout(nothing, ms);
    expect(attempt.hasTimer()).toBe(true);
    attempt.end();
    setTimeout(nothing);
    clock.markAttempt().end();
    const owners = Array.from({ length: 5 }, () => [clock.isNextTimerAProbes, clock.runNextTimer()][0]);
    expect(owners).toEqual([false, true, false, false, false]);
  });

  test('also if another attempt has begun since', () => {
    clock.markAttempt();
    clock.markAttempt().end();
    setTimeout(nothing);
    expect(clock.isNextTimerAProbes).toBe(true);
  });

  test('an immediate comes before a timer of the same instant', () => {
    setTimeout(nothing);
    clock.markAttempt();
    setImmediate(nothing);
    expect(clock.isNextTimerAProbes).toBe(true);
  });
});

test('microtasks that keep queueing themselves push the clock on after 100 rounds', () => {
  const clock = new FakeClock(install());
  let rounds = 0;
  for (queueMicrotask(nothing); clock.hasMicrotasks && rounds < 200; queueMicrotask(nothing), rounds++) {
    expect(clock.untilNextTimer()).toBe(0);
    clock.runMicrotasks();
  }
  expect([rounds, clock.untilNextTimer()]).toEqual([100, 1]);
  clock.runNextTimer();
  queueMicrotask(nothing);
  expect([clock.elapsed(), clock.hasMicrotasks]).toEqual([1, true]);
});

test('timers that run at one instant are forgotten once nothing more is due at it', () => {
  const clock = new FakeClock(install());
  for (let round = 0; round < 150; round++) {
    setTimeout(nothing);
    clock.runNextTimer();
    clock.untilNextTimer();
  }
  expect(clock.elapsed()).toBe(0);
});

test.each([
  ['hrtime', (ms) => ({ hrtime: () => [Math.floor(ms / 1000), (ms % 1000) * 1e6], performance: undefined })],
  ['performance', (ms) => ({ performance: { now: () => ms } })],
  ['its date', (ms) => ({ now: ms })],
])('time is read from %s if there is nothing better, and a reset takes none back', (_, at) => {
  const old = { now: 0, ...at(500) };
  const clock = new FakeClock(old);
  const elapsed = [2600, 0, 30].map((ms) => (Object.assign(old, at(ms)), clock.elapsed()));
  expect(elapsed).toEqual([2100, 2100, 2130]);
});

test.each([
  [{}, 0],
  [{ attachedInterval: 1 }, 1],
  [{ attachedInterval: 1, tickMode: { mode: 'manual' } }, 0],
  [{ tickMode: { mode: 'nextAsync' } }, 1],
])('a clock with %j keeps %d real timers', (parts, count) => {
  expect(new FakeClock({ now: 0, ...parts }).realTimers).toBe(count);
});
