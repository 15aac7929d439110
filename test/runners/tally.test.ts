import { assertConsistently, assertEventually, waitUntil } from 'expect-eventually';
import { summarise } from '../../src/runners/summary.js';
import { addToTally, emptyTally } from '../../src/runners/tally.js';
import { currentTest, TestScope } from '../../src/scope/test-scope.js';
import { runner } from '../../src/scope/runner.js';
import { mocks, rejectionOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

let tally;
beforeEach(() => {
  tally = emptyTally();
  runner.onWaitEnd = (wait) => addToTally(tally, wait);
});
afterEach(() => {
  runner.onWaitEnd = undefined;
  mocks.useRealTimers();
});

const summary = (threshold = 0.5) => summarise([tally], threshold, () => 'a.test.ts').text.replace(/:\d+ /g, ':1 ');

function after(ms, options) {
  const start = clock.elapsed;
  return waitUntil(() => clock.elapsed - start >= ms, { interval: 100, ...options });
}

test('lists waits', async () => {
  await after(1600);
  await after(2600);
  await after(1500);
  await expect(() => 1).not.toEventually(2);
  await assertConsistently(() => true, { duration: 200 });
  await rejectionOf(after(500, { timeout: 400 }));
  expect(summary().split('\n')).toEqual([
    'Waits: 6 in 1 test, 9.3s in all',
    '',
    'Close to their limit:',
    '  87%  2.6s of 3s  a.test.ts:1  lists waits',
    '  53%  1.6s of 3s  a.test.ts:1  lists waits',
    '',
    'Slowest:',
    '  3s     a.test.ts:1  lists waits (a .not takes its whole timeout)',
    '  1.5s   a.test.ts:1  lists waits',
    '  400ms  a.test.ts:1  lists waits (did not pass)',
    '  200ms  a.test.ts:1  lists waits (a window takes its whole duration)',
  ]);
});

test("measures a wait against what is left of its test's time", async () => {
  TestScope.prototype.startBody.call(currentTest(), 5000);
  await after(1000);
  await after(3000, { timeout: '1m' });
  expect(summary()).toContain("75%  3s of 4s (the test's timeout)");
});

test('leaves out the time that delay and stableFor must take, and counts an inner wait with the outer one', async () => {
  await waitUntil(() => true, { delay: 2000, stableFor: 2000, interval: 100 });
  await assertEventually(() => after(100, { timeout: 110 }));
  expect(summary()).toMatch(/^Waits: 2 in 1 test, 4.1s in all\n\nSlowest/);
});

test('takes no wait on a fake clock for close, nor one with no time at all', async () => {
  await waitUntil(() => (clock.elapsed += 5), { timeout: 0 });
  mocks.useFakeTimers();
  await after(2500);
  expect(summary(0)).not.toContain('Close');
});

test('keeps its size however many waits there are, and keeps the close one', async () => {
  await after(100, { timeout: 110 });
  for (let i = 0; i < 100; i++) await after(200);
  expect([tally.waits, tally.notable.length]).toEqual([101, 21]);
  expect(summary()).toContain('91%  100ms of 110ms');
});
