// What `expect.assertions` sees when user code throws. The fixture "counting" has the waits that pass.
import { assertEventually, assertReceived, createMailbox, like, waitForValue } from 'expect-eventually';
import { rejectionOf, throwing, thrownBy } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const crash = throwing(new RangeError('no'));

/** How many assertions the runner counts while `action` runs. */
async function countOf(action) {
  const before = expect.getState().assertionCalls;
  await action();
  return expect.getState().assertionCalls - before;
}

test.each([
  ['a block', () => rejectionOf(assertEventually(crash))],
  ["a wait's pattern", () => rejectionOf(waitForValue(() => 1, crash))],
  [
    "a receive's pattern",
    () => {
      const mailbox = createMailbox();
      mailbox.send(1);
      thrownBy(() => assertReceived(mailbox, crash));
    },
  ],
])("the test's assertions count again after %s has thrown", async (_, fail) => {
  await fail();
  expect(await countOf(() => expect(1).toBe(1))).toBe(1);
});

test('the comparisons that a wait makes add nothing to the count, however many there are', async () => {
  const waitForRows = (rows) => waitForValue(({ attempt }) => ({ rows: attempt }), like({ rows }));
  expect(await countOf(() => waitForRows(5))).toBe(await countOf(() => waitForRows(1)));
});

test('a silent pattern does not pass on an assertion that another pattern made', async () => {
  await waitForValue(
    () => 1,
    (n) => void expect(n).toBe(1),
  );
  await expect(
    waitForValue(
      () => 1,
      () => {},
      { maxAttempts: 2 },
    ),
  ).rejects.toThrow();
});
