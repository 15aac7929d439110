import { performance } from 'node:perf_hooks';
import { test } from 'vitest';
import { contenders } from './contenders.js';
import { collectResults } from './results.js';
import { mean, repeat } from './statistics.js';

const DELAYS = Array.from({ length: 40 }, (_, i) => 200 ** (i / 39));

/** Waits for a condition that comes true after `delay`. */
async function waitOut(wait, delay) {
  let trueAt;
  let calls = 0;
  setTimeout(() => (trueAt = performance.now()), delay);
  await wait(() => (calls++, trueAt !== undefined));
  return { lag: performance.now() - trueAt, calls };
}

const results = collectResults();

for (const [name, wait] of Object.entries(contenders)) {
  test(name, async () => {
    await waitOut(wait, 5);
    const lag = mean(await repeat(DELAYS.length * 2, async (i) => (await waitOut(wait, DELAYS[i >> 1])).lag));
    results[name] = { lag, calls: (await waitOut(wait, 2000)).calls };
  });
}
