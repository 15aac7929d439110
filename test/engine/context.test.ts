import { Readable } from 'node:stream';
import { waitForValue, waitUntil } from 'expect-eventually';
import { rejectionOf } from '../helpers/runner.js';

const readables = [new Response('text'), new ReadableStream(), Readable.from([])];
const signals = [];

async function signalAfter(wait, value) {
  let seen;
  await wait(({ signal }) => ((seen = signal), value));
  return seen;
}

test('the signal outlives a wait that passed with something to read', async () => {
  for (const value of readables) signals.push(await signalAfter(waitUntil, value));
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, false]);
});

afterAll(() => expect(signals.filter(({ aborted }) => !aborted)).toEqual([]));

test('it aborts with any other wait', async () => {
  const failing = (probe) => rejectionOf(waitForValue(probe, 1, { timeout: 0 }));
  expect((await signalAfter(waitUntil, { status: 200 })).aborted).toBe(true);
  expect((await signalAfter(failing, readables[0])).aborted).toBe(true);
});
