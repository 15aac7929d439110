import { assertReceive, assertReceived, like, refuteReceive, refuteReceived } from 'expect-eventually';
import sinon from 'sinon';
import { mocks, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const { mock } = process.getBuiltinModule('node:test');
const double = (n) => n * 2;

describe.each([
  ["the runner's fn", () => mocks.fn(double), (spy) => spy.mockClear(), (spy) => spy.mock.calls.length],
  ['spyOn', () => mocks.spyOn({ double }, 'double'), (spy) => spy.mockClear(), (spy) => spy.mock.calls.length],
  ['Sinon', () => sinon.spy(double), (spy) => spy.resetHistory(), (spy) => spy.callCount],
  ['node:test', () => mock.fn(double), (spy) => spy.mock.resetCalls(), (spy) => spy.mock.callCount()],
])('a spy of %s', (_, create, clear, countCalls) => {
  test('gives each call once, earlier calls included, and is not changed', async () => {
    const spy = create();
    spy(1);
    clock.after(10, () => spy(2, 'b'));
    expect(await assertReceive(spy, [2, 'b'])).toEqual([2, 'b']);
    (await assertReceive(spy)).push('changed');
    await refuteReceive(spy);
    await expect(spy).toEventuallyHaveBeenCalledWith(1);
    expect([countCalls(spy), spy(4)]).toEqual([2, 8]);
  });

  test('starts afresh when it is cleared', () => {
    const spy = create();
    [1, 2].forEach((n) => spy(n));
    assertReceived(spy, [1]);
    clear(spy);
    [1, 3, 4].forEach((n) => spy(n));
    expect([1, 2, 3].map(() => assertReceived(spy))).toEqual([[1], [3], [4]]);
    refuteReceived(spy);
  });

  test('works with the call matchers', async () => {
    const spy = create();
    clock.after(10, () => spy(1));
    await expect(spy).toEventuallyHaveBeenCalled();
    await expect(spy).toEventuallyHaveBeenCalledTimes(1);
    await expect(spy).not.toEventuallyHaveBeenCalledWith(2);
  });
});

test.each([
  ['a', '["a"]'],
  [like({ type: 'error', length: 1 }), '[like({"length": 1, "type": "error"})]'],
])('a pattern that no argument array can match is refused: %j', async (pattern, advice) => {
  await expect(refuteReceive(mocks.fn(), pattern)).rejects.toThrow(`use the pattern ${advice}`);
});

test('a spy matcher compares a call once, and again at its end', async () => {
  const [spy, job, asymmetricMatch] = [mocks.fn(), { id: 1 }, mocks.fn(() => false)];
  spy(job);
  await expect(spy).not.toEventuallyHaveBeenCalledWith({ asymmetricMatch });
  expect(asymmetricMatch.mock.calls.length).toBeLessThan(10);
  clock.after(10, () => (job.id = 2));
  await expect(spy).toEventuallyHaveBeenCalledWith({ id: 2 });
});

test('any other pattern is tried on the argument array', () => {
  const spy = mocks.fn();
  for (const pattern of [like({ 0: 'a', length: 1 }), like(['a']), expect.arrayContaining(['a']), ([a]) => a === 'a']) {
    spy('a');
    expect(assertReceived(spy, pattern)).toEqual(['a']);
  }
});

test.each([
  ["the runner's fn", () => mocks.fn().mockName('onSave')],
  ['Sinon', () => sinon.stub({ onSave() {} }, 'onSave')],
  ['node:test', () => mock.fn(function onSave() {})],
])('a failure names a spy of %s', async (_, create) => {
  const spy = create();
  expect(await reportOf(assertReceive(spy))).toContain('The spy "onSave" has no calls left');
  expect(await reportOf(expect(spy).toEventuallyHaveBeenCalled())).toContain('The spy "onSave" was not called.');
  spy();
  expect(await reportOf(expect(spy).toEventuallyHaveBeenCalledTimes(0))).toContain('The spy "onSave" had 1 call');
});

test('a failure speaks of calls', async () => {
  const spy = mocks.fn();
  expect(await reportOf(assertReceive(spy))).toMatch(/Expected: any call\s+The spy has no calls left to receive\./);
  spy('report.csv', 1);
  expect(await reportOf(assertReceive(spy, ['report.csv', 2]))).toMatch(/closest call:[^]*The spy holds 1 call /);
});

test.each([
  ['a later argument', { 10: 'a' }, 'timed out'],
  ['the length', { length: 1 }, 'timed out'],
  ['a field that ends in a digit', { line1: 'a' }, 'argument arrays'],
  ['a field that starts with "length"', { lengthInCm: 1 }, 'argument arrays'],
])('like() on a spy, naming %s', async (_, part, text) => {
  expect(await reportOf(assertReceive(mocks.fn(), like(part)))).toContain(text);
});
