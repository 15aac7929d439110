import { waitUntil } from 'expect-eventually';
import { isVitest, mocks } from '../helpers/runner.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

beforeEach(() => {
  mocks.useFakeTimers({ now: 0 });
  mocks.setTimerTickMode(isVitest ? 'nextTimerAsync' : { mode: 'nextAsync' });
});
afterEach(() => mocks.useRealTimers());

test('a clock in its next-timer mode does not run past the budget of a wait', async () => {
  let isLate = false;
  setTimeout(() => (isLate = true), 60_000);
  await expect(() => isLate).not.toEventually(true, { timeout: 100 });
  expect(Date.now()).toBe(100);
});

test('it jumps by itself again after the last wait', async () => {
  await Promise.all([500, 1000].map((ms) => (setTimeout(() => {}, ms), waitUntil(() => Date.now() >= ms))));
  await sleep(60_000);
  expect(Date.now()).toBe(61_000);
});

test("fakeTimers: 'hold' leaves it running", async () => {
  setTimeout(() => {}, 60_000);
  expect(await waitUntil(() => Date.now(), { fakeTimers: 'hold', timeout: '20s' })).toBe(60_000);
});
