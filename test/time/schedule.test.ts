import { nextPause, strideFor } from '../../src/time/schedule.js';

test('only an interval lets a change on the fake clock go unseen', () => {
  expect([1, 2].map((attempt) => nextPause(undefined, attempt, 100, 0).fake)).toEqual([0, 0]);
  expect(nextPause((attempt) => `${attempt}s`, 2, 100, 0)).toEqual({ real: 2000, fake: 2000 });
});

test.each([
  ['has not looked yet', { count: 0, took: 0 }, 0],
  ['is slow but has cost little in all', { count: 2, took: 499 }, 0],
  ['has cost much in all but is quick', { count: 501, took: 500 }, 0],
  ['is only just costly', { count: 500, took: 500 }, 4],
  ['is very costly', { count: 4, took: 1000 }, 1000],
])('after a fake second, the stride of a probe that %s', (_, looks, stride) => {
  expect(strideFor(looks, 1000)).toBe(stride);
});
