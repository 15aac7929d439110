import { assertReceive, refuteReceive } from 'expect-eventually';

// This file runs under both runners. In your own tests, write `vi` or `jest` in place of `runner`.
declare const jest: typeof vi;
const runner = typeof vi === 'undefined' ? jest : vi;

/** Checks a service's health every two seconds, until it is stopped. */
function startMonitor(check: () => void) {
  const timer = setInterval(check, 2000);
  return { stop: () => clearInterval(timer) };
}

beforeEach(() => void runner.useFakeTimers());
afterEach(() => void runner.useRealTimers());

test('nothing runs after shutdown', async () => {
  const check = runner.fn();
  const monitor = startMonitor(check);
  await assertReceive(check); // it was running

  monitor.stop();

  check.mockClear();
  await refuteReceive(check);
});
