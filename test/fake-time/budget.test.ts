import { Budget } from '../../src/time/budget.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

let fake;
beforeEach(() => void (fake = { elapsed: 500, isDriven: true, replacesRealTime: true }));

const open = (kind, length, untilCut = Infinity) => new Budget(kind, length, clock.now(), fake, untilCut);

test('fake time counts from when the budget opens, and what is left is whole and never negative', () => {
  const budget = open('timeout', 100.5);
  const after = (ms) => ((fake.elapsed += ms), [budget.fakeSpent, budget.fakeLeft]);
  expect([after(0), after(40), after(100)].flat()).toEqual([0, 100, 40, 60, 140, 0]);
});

test('the share spent is that of the clock that is further', () => {
  const budget = open('window', 200);
  clock.stall(50);
  expect(budget.shareSpent).toBe(0.25);
  fake.elapsed += 150;
  expect(budget.shareSpent).toBe(0.75);
});

describe('the real time of 9 s', () => {
  test.each([
    ['a timeout', {}, 9000],
    ['a timeout whose fake time is just spent', { elapsed: 9500 }, 9000],
    ['a timeout that the fake clock has left behind', { elapsed: 9501 }, 100],
    ["a timeout that is in another's way", { isInTheWay: true }, 100],
    ['the same beside real work', { isInTheWay: true, isRealWorkPending: true }, 9000],
  ])('of %s', (_, state, realLeft) => {
    const budget = open('timeout', 9000, 600);
    Object.assign(fake, state);
    expect(budget.realLeft).toBe(realLeft);
  });

  test.each([
    ['with no real work', {}, 3000, 100],
    ['where setTimeout is real', { replacesRealTime: false }, 3000, 9000],
    ['beside real work', { isRealWorkPending: true }, 3000, 2000],
    ['beside real work, late in its test', { isRealWorkPending: true }, 30, 100],
    ['beside real work, in a long test', { isRealWorkPending: true }, 60_000, 9000],
    ['beside real work, in no test', { isRealWorkPending: true }, Infinity, 2500],
  ])('of a window %s', (_, state, untilCut, realLeft) => {
    Object.assign(fake, state);
    expect(open('window', 9000, untilCut).realLeft).toBe(realLeft);
  });
});

test.each([
  ['both times are spent', 100, { elapsed: 600 }, true],
  ['real time is left', 99, { elapsed: 600 }, false],
  ['fake time is left', 100, { elapsed: 599 }, false],
  ['a timer is due at its very end', 100, { elapsed: 600, hasTimerDueNow: true }, false],
  ['real time is spent and there is no clock to move', 100, { isDriven: false }, true],
])('whether it is over when %s', (_, real, state, isOver) => {
  const budget = open('timeout', 100);
  clock.stall(real);
  Object.assign(fake, state);
  expect(budget.isOver).toBe(isOver);
});
