import { time } from '../../src/platform/clock.js';
import { mocks } from '../helpers/runner.js';

const { clock } = time;
const sleep = (ms) => new Promise((resolve) => clock.after(ms, resolve));

test('the real clock cancels a turn and a timer', async () => {
  const callback = mocks.fn();
  for (const ms of [0, 1]) clock.after(ms, callback)();
  await sleep(10);
  expect(callback).not.toHaveBeenCalled();
});

test('the real clock does not take a very long time for a very short one', async () => {
  const callback = mocks.fn();
  const cancel = clock.after(2 ** 31 + 5, callback);
  await sleep(10);
  cancel();
  expect(callback).not.toHaveBeenCalled();
});
