import { assertEventually, waitUntil } from 'expect-eventually';
import { currentAttempt, mayBeInAttempt } from '../../src/scope/attempt-scope.js';
import { shared } from '../../src/platform/shared.js';
import { reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// As in a browser. test/compat has the real one.
useVirtualClock();
const state = shared('attempts', () => ({}));
const { storage } = state;
beforeEach(() => void (state.storage = undefined));
afterEach(() => void (state.storage = storage));

test('an inner wait before the first await belongs to the attempt', async () => {
  const forgetful = () => void waitUntil(() => false);
  expect(await reportOf(assertEventually(forgetful))).toContain('the block around it returned');
  expect(currentAttempt()).toBeUndefined();
});

test('any code may be part of an attempt for as long as that runs', async () => {
  const attempts = [];
  const slowly = (ms) => waitUntil(() => (attempts.push(currentAttempt()), clock.sleep(ms).then(() => true)));
  const guesses = () => [mayBeInAttempt(), ...attempts.map(({ mayBeCurrent }) => mayBeCurrent)];
  const [first, second] = [slowly(20), slowly(10)];
  expect([currentAttempt(), guesses()]).toEqual([undefined, [true, true, true]]);
  await second;
  expect(guesses()).toEqual([true, true, false]);
  await first;
  expect(guesses()).toEqual([false, false, false]);
});

test('attempts that have ended are not kept', async () => {
  await waitUntil(({ attempt }) => attempt === 50);
  expect(state.open).toHaveLength(1);
});
