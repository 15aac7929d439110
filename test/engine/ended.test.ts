import { assertConsistently, assertEventually, createMailbox, refuteReceive, waitUntil } from 'expect-eventually';
import { currentTest, TestScope } from '../../src/scope/test-scope.js';
import { runner } from '../../src/scope/runner.js';
import { mocks, rejectionOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// What the engine tells the reporter. test/outside has the reporter itself.
useVirtualClock();

let ended;
beforeEach(() => {
  ended = [];
  runner.onWaitEnd = (wait) => ended.push(wait);
});
afterEach(() => {
  runner.onWaitEnd = undefined;
  mocks.useRealTimers();
});

const passAfter = (ms, options) => waitUntil(({ attempt }) => attempt > 1, { interval: ms, ...options });
const limitTestTo = (ms) => TestScope.prototype.startBody.call(currentTest(), ms);

describe('a wait that passes', () => {
  test('tells how much of its timeout it used, and where it is', async () => {
    await passAfter(700, { timeout: 1000 });
    expect(ended).toMatchObject([{ took: 700, remark: undefined, limit: { used: 700, had: 1000, setBy: undefined } }]);
    expect(ended[0].test).toBe(currentTest().task);
    expect(ended[0].findPlace().file).toContain('ended.test.ts');
  });

  test('leaves its delay and its stableFor out of what it used', async () => {
    await passAfter(100, { timeout: 1000, delay: 50, stableFor: 300 });
    expect(ended).toMatchObject([{ took: 450, limit: { used: 100, had: 700 } }]);
  });

  test.each([
    [2000, { had: 1500, setBy: 'test' }],
    [3500, { had: 3000, setBy: undefined }],
    [9000, { had: 3000, setBy: undefined }],
  ])("had the lesser of its timeout and what was left of the test's %d ms", async (timeout, limit) => {
    limitTestTo(timeout);
    clock.stall(500);
    await passAfter(10);
    expect(ended).toMatchObject([{ limit }]);
  });

  test('counts the waits inside it as its own time', async () => {
    await assertEventually(async () => void (await passAfter(20)));
    expect(ended).toMatchObject([{ took: 20 }]);
  });

  test.each(
    Object.entries({
      'it has one look': () => waitUntil(() => true, { timeout: 0 }),
      'it has no timeout': () => passAfter(10, { timeout: Infinity }),
      'stableFor is all of its timeout': () => waitUntil(() => true, { timeout: 100, stableFor: 100 }),
      'it is on a fake clock': () => (mocks.useFakeTimers(), waitUntil(() => true)),
      'it began on one': () => {
        mocks.useFakeTimers();
        setTimeout(() => clock.after(20, () => mocks.useRealTimers()), 10);
        return waitUntil(() => clock.elapsed > 100);
      },
    }),
  )('was near no limit if %s', async (_, wait) => {
    await wait();
    expect(ended).toMatchObject([{ limit: undefined, remark: undefined }]);
  });
});

test.each([
  ['did not pass', () => rejectionOf(waitUntil(() => false))],
  ['a .not takes its whole timeout', () => expect(() => false).not.toEventually(true)],
  ['a window takes its whole duration', () => assertConsistently(() => true)],
  ['a window takes its whole duration', () => refuteReceive(createMailbox())],
])('a wait that takes all of its time says why: %s', async (remark, wait) => {
  await wait();
  expect(ended).toMatchObject([{ took: clock.elapsed, remark, limit: undefined }]);
});
