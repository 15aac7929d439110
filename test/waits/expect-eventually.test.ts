import { configure, expectEventually, WaitTimeoutError } from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

expect.extend({
  toBeEven: (value) => ({ pass: value % 2 === 0, message: () => `${value} is odd` }),
  toBeSlowlyEven: async (value) => ({ pass: value % 2 === 0, message: () => `${value} is odd` }),
});

const count = changing({ 0: 1, 10: 2 });
const crashesLater = () => (count() === 2 ? throwing(new Error('closed'))() : 'open');

test.each(
  Object.entries({
    'a matcher': () => expectEventually(count).toBe(2),
    'an async probe': () => expectEventually(async () => count()).toBeGreaterThan(1),
    'a custom matcher': () => expectEventually(count).toBeEven(),
    'an async custom matcher': () => expectEventually(count).toBeSlowlyEven(),
    '.not, as "eventually not"': () => expectEventually(count).not.toBe(1),
    '.resolves': () => expectEventually(async () => count()).resolves.toBe(2),
    'a value that is not there yet': () => expectEventually(changing({ 10: 2 })).toBeGreaterThan(1),
  }),
)('retries %s, resolves with the value, and counts once', async (_, wait) => {
  expect.assertions(2);
  expect([await wait(), clock.elapsed]).toEqual([2, 10]);
});

test.each(
  Object.entries({
    toThrow: () => expectEventually(crashesLater).toThrow('closed'),
    'toThrow on an async probe': () => expectEventually(async () => crashesLater()).toThrow('closed'),
    'toThrow on a function that the probe returns': () => expectEventually(() => crashesLater).toThrow('closed'),
    'not.toThrow': () => expectEventually(() => count() === 2 || throwing(new Error('starting'))()).not.toThrow(),
    '.rejects': () => expectEventually(async () => crashesLater()).rejects.toThrow('closed'),
    '.rejects with any matcher': () => expectEventually(async () => crashesLater()).rejects.toBeInstanceOf(Error),
  }),
)('waits for how the probe ends with %s', async (_, wait) => {
  await wait();
  expect(clock.elapsed).toBe(10);
});

test('inspects a spy with a call matcher, and never calls it', async () => {
  const spy = mocks.fn(() => 'saved');
  clock.after(10, () => spy('a'));
  await expectEventually(spy).toHaveBeenCalledWith('a');
  await expectEventually(spy).toHaveBeenLastCalledWith('a');
  await expectEventually(spy).toHaveBeenNthCalledWith(1, 'a');
  await expectEventually(spy).toHaveReturnedWith('saved');
  await expectEventually(spy).toHaveLastReturnedWith('saved');
  expect(await reportOf(expectEventually(spy).toHaveBeenCalledTimes(2))).toMatch(/×\d+ +1 call/);
  expect(spy).toHaveBeenCalledTimes(1);
});

test('calls a spy that is a probe', async () => {
  expect(await expectEventually(mocks.fn(count)).toBe(2)).toBe(2);
});

test("fails with the matcher's own message and the history", async () => {
  const error = await rejectionOf(expectEventually(changing({ 0: 1, 10: 3 }), { timeout: 20 }).toBeEven());
  expect(error).toBeInstanceOf(WaitTimeoutError);
  expect(error.message).toMatch(/^expectEventually\(…\)\.toBeEven: timed out after 20ms[^]*3 is odd[^]*×\d+ +1\n/);
  expect(error.lastValue).toBe(3);
});

test.each([
  ['a snapshot', () => expectEventually(count).toMatchSnapshot(), 'Wait first, then take it'],
  ['an inline snapshot', () => expectEventually(count).toThrowErrorMatchingInlineSnapshot(), 'cannot be retried'],
  ['an unknown matcher', () => expectEventually(count).not.toBeTwo(), 'The runner has no matcher "not.toBeTwo"'],
  ['a value', () => expectEventually(2).not.toBe(1), 'must be a function'],
  ['a bad option', () => expectEventually(count, { timout: 5 }).toBe(1), 'Unknown option'],
  ['no matcher', async () => await expectEventually(count), 'needs a matcher'],
  ['a matcher that is not called', async () => await expectEventually(count).toBeTruthy, 'needs a matcher'],
])('refuses %s at once', async (_, wait, message) => {
  expect(await reportOf(wait())).toContain(message);
  expect(clock.elapsed).toBe(0);
});

test('uses the expect that was configured, until that is undone', async () => {
  const undo = configure({ expect: (value) => ({ toBeOne: () => expect(value).toBe(1) }) });
  expect(
    await expectEventually(() => 1)
      .toBeOne()
      .finally(undo),
  ).toBe(1);
  expect(await reportOf(expectEventually(() => 1).toBeOne())).toMatch(/no matcher "toBeOne"/);
});
