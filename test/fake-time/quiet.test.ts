import { isRealWorkPending, RealWork } from '../../src/fake-time/real-work.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

let work;
beforeEach(() => void (work = new RealWork()));

/** Real milliseconds until the process is quiet, read as often as the driver does. */
function untilQuiet() {
  let ms = 0;
  for (; work.readQuiet(0) < Infinity && ms < 500; ms++) clock.stall(1);
  return ms;
}

test('one piece of work that shows life keeps the process busy, by reading or by writing', () => {
  const [, socket] = [clock.open('child process'), clock.open('socket')];
  const times = [() => {}, () => {}, () => socket.read++, () => socket.written++].map((act) => (act(), untilQuiet()));
  expect([times, work.openKinds]).toEqual([
    [100, 0, 100, 100],
    ['child process', 'socket'],
  ]);
});

test('immediates hold the clock until they look like polling, and again after a break', () => {
  const times = [1, 1, 0, 1].map((immediates) => ((clock.immediates = immediates), untilQuiet()));
  expect(times).toEqual([100, 0, 0, 100]);
});

test('after a second of work that is never silent, the clock may make up for real time and no more', () => {
  const socket = clock.open('socket');
  const allowanceAfter = (ms, fakeNow) => (clock.stall(ms), socket.read++, work.readQuiet(fakeNow));
  const steps = [
    [0, 7000],
    [999, 7000],
    [1, 7000],
    [200, 8000],
    [0, 9000],
  ];
  expect(steps.map((step) => allowanceAfter(...step))).toEqual([0, 0, 1000, 200, 0]);
});

test('stalls beside silent work do not use up the second for which new work holds the clock', () => {
  clock.open('socket');
  for (const ms of [0, 400, 400, 400]) {
    clock.stall(ms);
    work.readQuiet(0);
  }
  clock.open('system call');
  expect(work.readQuiet(0)).toBe(0);
});

describe('a socket during an attempt', () => {
  test.each([
    [{ read: 1, written: 1 }, true, 0],
    [{ read: 1 }, false, 100],
    [{ written: 1 }, false, 100],
    [{}, false, 0],
  ])("that gets to %j is the probe's: %s", (bytes, isProbes, quietIn) => {
    const socket = clock.open('socket');
    untilQuiet();
    const end = work.markAttempt();
    Object.assign(socket, bytes);
    expect([end(), untilQuiet()]).toEqual([isProbes, quietIn]);
  });

  test('that the probe opens, asks on and keeps is silent already', () => {
    const end = work.markAttempt();
    Object.assign(clock.open('socket'), { read: 1, written: 1 });
    expect([end(), untilQuiet()]).toEqual([true, 0]);
  });
});

test.each([
  [{}, 0, false],
  [{ immediates: 1 }, 0, true],
  [{ testTimers: 1 }, 0, true],
  [{ testTimers: 1 }, 1, false],
])('with %j, and %d real timers of the fake clock, work is pending: %s', (inFlight, realTimers, isPending) => {
  Object.assign(clock, inFlight);
  expect(isRealWorkPending({ realTimers })).toBe(isPending);
});
