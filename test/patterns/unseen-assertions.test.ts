import assert, { equal } from 'node:assert';
import { assertReceive, createMailbox, refuteReceive, waitForValue } from 'expect-eventually';
import sinon from 'sinon';
import { isVitest, mocks, reportOf } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const ADVICE = 'make the pattern return true after them';
const isOne = (value) => equal(value, 1);

function holding(message) {
  const mailbox = createMailbox();
  mailbox.send(message);
  return mailbox;
}

describe.each(
  Object.entries({
    'node:assert': ({ n }) => assert.equal(n, 1),
    'node:assert, by a negative check': ({ n }) => assert.notEqual(n, 2),
    'a helper': (value) => isOne(value.n),
    Sinon: ({ n }) => sinon.assert.match(n, 1),
    ...(isVitest && { Chai: ({ n }) => void globalThis.chai.expect(n).to.equal(1) }),
  }),
)('a pattern that asserts through %s', (_, pattern) => {
  test('is refused in a negative wait', async () => {
    expect(await reportOf(refuteReceive(holding({ n: 1 }), pattern))).toContain(ADVICE);
    expect(await reportOf(expect(() => ({ n: 1 })).not.toEventually(pattern))).toContain(ADVICE);
    expect(await reportOf(expect(() => ({ n: 1 })).not.toConsistently(pattern))).toContain(ADVICE);
  });

  test('gets advice when a positive wait times out', async () => {
    expect(await reportOf(waitForValue(() => ({ n: 1 }), pattern))).toContain(ADVICE);
    expect(await reportOf(assertReceive(holding({ n: 1 }), pattern))).toContain(ADVICE);
  });

  test('matches once it returns true', async () => {
    await expect(() => ({ n: 1 })).toEventually((value) => (pattern(value), true));
  });
});

test('a pattern that only reads a missing field is no match, with no advice', async () => {
  const isReady = (value) => value?.ready;
  await refuteReceive(holding({}), isReady);
  expect(await reportOf(waitForValue(() => ({}), isReady))).not.toContain(ADVICE);
});

describe('a pattern that returned undefined', () => {
  const isRefused = (pattern) =>
    refuteReceive(holding({ a: { b: 1 } }), pattern).then(
      () => false,
      (error) => {
        if (!error.message.startsWith('This pattern returned undefined') || !error.message.includes(ADVICE))
          throw error;
        return true;
      },
    );
  const checks = { notDeepEqual: assert.notDeepEqual };

  test.each([
    ['asserts on a nested field in a helper', ({ a }) => isOne(a.b)],
    ['asserts that a field is truthy', (value) => assert.ok(value.a)],
    ['calls assert itself', (value) => assert(value.a)],
    ['makes a check that any made-up value passes', (value) => checks.notDeepEqual(value, 2)],
  ])('is refused if it %s', async (_, pattern) => {
    expect(await isRefused(pattern)).toBe(true);
  });

  test.each([
    ['reads a field named "assertions"', (run) => run?.assertions?.find(Boolean)],
    ['calls a method of a field named "assert"', (run) => run?.a && run.b && run.assert.find(Boolean)],
    ['has "assert(" in a text', (run) => run?.lines?.find((line) => line === 'assert(x)')],
    ['would crash on a made-up value', ({ a }) => void a.b.toFixed()],
    ['asserts with expect on other values only', (value) => value?.a?.c && expect(value).toBe(1)],
  ])('is no match if it %s', async (_, pattern) => {
    expect(await isRefused(pattern)).toBe(false);
  });

  test('is refused if it never ends on a made-up value, and later assertions still count', async () => {
    expect.assertions(2);
    const isFatalAtRoot = (node) => {
      while (node?.parent !== null) node = node?.parent;
      return node.fatal;
    };
    const mailbox = holding({ parent: { parent: null } });
    expect(await reportOf(refuteReceive(mailbox, isFatalAtRoot))).toContain('For "no", return false.');
  });

  test('is tried on made-up values once, and never if it is a spy or has returned false', async () => {
    const calls = { silent: 0, plain: 0 };
    const spy = mocks.fn();
    const silent = () => void calls.silent++;
    for (const pattern of [silent, silent, spy]) await isRefused(pattern);
    await reportOf(assertReceive(holding(1), () => (calls.plain++, false)));
    expect([calls, spy.mock.calls.length]).toEqual([{ silent: 4, plain: 1 }, 1]);
  });
});
