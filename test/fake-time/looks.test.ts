import { Looks } from '../../src/fake-time/looks.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

let looks;
beforeEach(() => void (looks = new Looks()));

function begin({ fakeNow = 0, budget = 3000, hasTimer = false, hasInnerWait = false, asksServer = false } = {}) {
  const driver = {
    clock: { markAttempt: () => ({ hasTimer: () => hasTimer, end() {} }) },
    work: { markAttempt: () => () => asksServer },
  };
  looks.begin(driver, fakeNow, budget, () => hasInnerWait);
}

function look(cost, attempt) {
  begin(attempt);
  clock.stall(cost);
  looks.end();
}

describe('a running attempt', () => {
  test.each([
    [{}, 50],
    [{ budget: 80 }, 20],
    [{ hasTimer: true }, 0],
    [{ hasInnerWait: true }, 0],
  ])('with %j holds the clock for %d ms', (attempt, ms) => {
    begin(attempt);
    while (looks.holdsClock && clock.elapsed < 500) clock.stall(1);
    expect([clock.elapsed, looks.isRunning, looks.awaitsTimer]).toEqual([ms, true, ms === 0]);
  });

  test('holds nothing once it has ended', () => {
    look(0, { hasTimer: true });
    expect([looks.holdsClock, looks.isRunning, looks.awaitsTimer]).toEqual([false, false, false]);
  });
});

describe('the next look', () => {
  test('is owed only for a change since the latest one began, and not while that runs', () => {
    const times = [looks.untilNext(0)];
    looks.hasUnseenChange = true;
    look(0);
    times.push(looks.untilNext(0));
    begin();
    looks.hasUnseenChange = true;
    times.push(looks.untilNext(0));
    looks.end();
    expect([...times, looks.untilNext(0)]).toEqual([Infinity, Infinity, Infinity, 0]);
  });

  test('comes an interval after the start of the latest one', () => {
    look(0, { fakeNow: 1000 });
    Object.assign(looks, { hasUnseenChange: true, interval: 49.5 });
    expect([1000, 1020, 2000].map((now) => looks.untilNext(now))).toEqual([50, 30, 0]);
  });

  test.each([
    [true, 1000],
    [false, 0],
  ])('is put off for the cost of looks that were owed: %s', (wereOwed, stride) => {
    for (const fakeNow of [0, 1000]) {
      looks.hasUnseenChange = wereOwed;
      look(250, { fakeNow });
    }
    looks.hasUnseenChange = true;
    expect(looks.untilNext(1000)).toBe(stride);
  });
});

describe('polling on the real schedule', () => {
  const reasons = [undefined, 'attempt', 'nothing in reach', 'real work'];
  const allowed = () => reasons.filter((restingFor) => looks.mayPoll({ restingFor }));

  test('is for a clock that waits for something else', () => {
    expect(allowed()).toEqual(['nothing in reach', 'real work']);
    look(0);
    expect(allowed()).toEqual(['nothing in reach', 'real work']);
  });

  test('leaves the process time to fall quiet after a probe has asked a server', () => {
    look(30, { asksServer: true });
    clock.stall(200);
    expect(allowed()).toEqual(['nothing in reach']);
    clock.stall(1);
    expect(allowed()).toEqual(['nothing in reach', 'real work']);
  });
});
