import { PassThrough } from 'node:stream';
import { assertConsistently, assertEventually, createMailbox, waitForValue, waitUntil } from 'expect-eventually';
import { mocks, never, rejectionOf, reportOf } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

// Which attempt is the last, how long it may take, and which attempt a failure speaks of.
useVirtualClock();

test('a timeout of 0 makes one attempt', async () => {
  const probe = mocks.fn(() => false);
  await rejectionOf(waitUntil(probe, { timeout: 0 }));
  expect(probe).toHaveBeenCalledTimes(1);
});

describe('a window gives its last attempt a second more than its slowest took', () => {
  const takes = (last) => (context) =>
    clock.sleep(clock.elapsed < 3000 ? (context.attempt === 1 ? 2000 : 10) : last).then(() => true);

  test('and so passes with a slow probe', async () => {
    expect(await assertConsistently(takes(2900), { duration: 3000 }).then(() => 'passed')).toBe('passed');
  });

  test('and no more', async () => {
    expect(await reportOf(assertConsistently(takes(3200), { duration: 3000 }))).toContain('could not watch');
  });
});

describe('a line that has not ended', () => {
  function written(text) {
    const [mailbox, stream] = [createMailbox(), new PassThrough()];
    mailbox.pipe(stream, { lines: true });
    stream.write(text);
    return { mailbox, stream };
  }

  test('is examined by the last attempt that maxAttempts allows', async () => {
    const { mailbox } = written('fatal');
    await clock.sleep(1);
    expect(await reportOf(expect(mailbox).not.toReceive('fatal', { maxAttempts: 1 }))).toContain('has not ended');
  });

  test('is not examined by an earlier one', async () => {
    const { mailbox, stream } = written('fatal');
    await clock.sleep(1);
    clock.after(5, () => stream.write('ity\n'));
    await expect(mailbox).not.toReceive('fatal', { maxAttempts: 2, timeout: 100 });
    expect(mailbox.messages).toEqual(['fatality']);
  });
});

describe('a failure', () => {
  test('shows the latest miss of a value that was not stable for long enough', async () => {
    const wait = waitForValue(changing({ 0: 'down', 80: 'up' }), 'up', { timeout: 100, stableFor: 50 });
    expect(await reportOf(wait)).toMatch(/Expected: "up"\s+Received: "down"/);
  });

  test('of a negative wait whose probe hangs does not blame the values that missed', async () => {
    const wait = expect(() => (clock.elapsed < 50 ? 'ok' : never())).not.toEventually('failed', { timeout: 100 });
    expect(await reportOf(wait)).toContain('Nothing had matched so far.');
  });

  test('keeps the last value when later attempts throw', async () => {
    const probe = ({ attempt }) => (attempt === 1 ? 'queued' : Promise.reject(new Error('busy')));
    const error = await rejectionOf(waitForValue(probe, 'done', { maxAttempts: 3, retryOn: 'any' }));
    expect(error.lastValue).toBe('queued');
  });

  test.each([
    [10, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]],
    [11, [1, 2, 3, 5, 6, 7, 8, 9, 10, 11]],
  ])('keeps the first three and the latest seven of %d rows', async (maxAttempts, values) => {
    const { history } = await rejectionOf(waitForValue(({ attempt }) => attempt, 0, { maxAttempts }));
    expect(history.map(({ value }) => value)).toEqual(values);
  });

  test("has a new row when a pattern's assertion sees a change that the value hides", async () => {
    let reads = 0;
    const counter = { read: () => ++reads };
    const isDone = (it) => expect(it.read()).toBe(0);
    const { history } = await rejectionOf(waitForValue(() => counter, isDone, { maxAttempts: 3 }));
    expect(history).toHaveLength(3);
  });
});

test('an attempt that passes does not excuse an inner wait that it did not await', async () => {
  const block = () => (void waitUntil(() => false), true);
  expect(await reportOf(assertEventually(block))).toContain('was not awaited');
});

test('the signal is aborted at once if the result is a Blob, which needs it no longer', async () => {
  let signal;
  await waitUntil((context) => (({ signal } = context), new Blob(['a'])));
  expect(signal.aborted).toBe(true);
});

test("the error of a wrong option points at the user's call", async () => {
  const { stack } = await rejectionOf(waitUntil(() => true, { timeout: -1 }));
  expect(stack.match(/^ +at .*/m)[0]).toContain('last-attempt.test.ts');
});
