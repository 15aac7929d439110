import { assertEventually, waitUntil } from 'expect-eventually';
import { mocks, rejectionOf, throwing } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

// What the history makes of the errors that attempts throw.
useVirtualClock();

const failureOf = (block) => rejectionOf(assertEventually(block, { maxAttempts: 3, retryOn: 'any' }));
const rowCount = async (errorOf) => (await failureOf(({ attempt }) => throwing(errorOf(attempt))())).history.length;

test.each(['busy', 503])('a thrown %j stands for itself', async (thrown) => {
  expect((await failureOf(throwing(thrown))).history).toMatchObject([{ value: thrown, count: 3 }]);
});

test.each(
  Object.entries({
    'a number of its own': (n) => Object.assign(new Error('refused'), { status: n }),
    'a string of its own': (n) => Object.assign(new Error('refused'), { code: `E_${n}` }),
    'its cause': (n) => new Error('refused', { cause: new Error(`closed ${n}`) }),
    'a message that is no string': (n) => Object.assign(new Error(), { message: { code: n } }),
  }),
)('an error changes with %s', async (_, errorOf) => {
  expect(await rowCount(errorOf)).toBe(3);
});

test.each(
  Object.entries({
    'an object of its own': (n) => Object.assign(new Error('refused'), { request: { n } }),
    'a getter': (n) => Object.defineProperty(new Error('refused'), 'body', { enumerable: true, get: () => n }),
    'its operator': (n) => Object.assign(new Error('refused'), { operator: `op${n}` }),
  }),
)('an error does not change with %s', async (_, errorOf) => {
  expect(await rowCount(errorOf)).toBe(1);
});

test("an inner wait's failure does not change with its times", async () => {
  const { history } = await failureOf(() => waitUntil(() => 0, { timeout: 5 }));
  expect(history).toHaveLength(1);
});

describe('a failed assertion', () => {
  const failed = (actual, expected) =>
    Object.assign(new Error('no match'), { name: 'AssertionError', actual, expected });

  test('on a spy shows what it says, and keeps the spy as the last value', async () => {
    const spy = mocks.fn();
    expect(await failureOf(throwing(failed(spy)))).toMatchObject({ history: [{ value: 'no match' }], lastValue: spy });
  });

  class Job {
    constructor(public polls) {}
    get status() {
      return 'queued';
    }
  }

  test('on an instance follows only the fields that it names', async () => {
    expect(await rowCount((n) => failed(new Job(n), { status: 'done' }))).toBe(1);
  });

  test.each(
    Object.entries({
      'a plain object': (n) => failed({ status: 'queued', n }, { status: 'done' }),
      'an array': (n) => failed([n], { length: 2 }),
      'an instance against another': (n) => failed(new Job(n), new Job(0)),
      'an instance against a thenable': (n) => failed(new Job(n), { then() {} }),
      'an instance against nothing': (n) => failed(new Job(n)),
    }),
  )('on %s follows all of it', async (_, errorOf) => {
    expect(await rowCount(errorOf)).toBe(3);
  });
});

test('a long run of failed assertions is counted in full', async () => {
  const { history } = await rejectionOf(assertEventually(() => expect(1).toBe(2), { maxAttempts: 150, interval: 1 }));
  expect(history).toMatchObject([{ value: 1, count: 150 }]);
});
