import { assertEventually } from 'expect-eventually';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

describe('in a test of React, a wait that has paused', () => {
  beforeEach(() => void (globalThis.IS_REACT_ACT_ENVIRONMENT = true));
  afterEach(() => void delete globalThis.IS_REACT_ACT_ENVIRONMENT);
  const passOnSecondAttempt = () => assertEventually(({ attempt }) => attempt === 2);

  test('takes no time to end if nothing is in flight', async () => {
    await passOnSecondAttempt();
    expect([clock.elapsed, clock.pending]).toEqual([0, 0]);
  });

  test.each([
    ['a timer is pending', () => (clock.testTimers = 1)],
    ['an immediate is pending', () => (clock.immediates = 1)],
    ['a socket is open', () => clock.open('socket')],
    ['the platform shows no timers, not even our own', () => (clock.testTimers = -1)],
  ])('ends after one timer if %s', async (_, arrange) => {
    arrange();
    await passOnSecondAttempt();
    expect([clock.elapsed, clock.pending]).toEqual([1, 0]);
  });
});
