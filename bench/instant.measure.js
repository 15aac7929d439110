import { performance } from 'node:perf_hooks';
import { test } from 'vitest';
import { contenders } from './contenders.js';
import { collectResults } from './results.js';
import { repeat } from './statistics.js';

/** Microseconds for one wait on a condition that is already true. */
async function alreadyTrue(wait) {
  const start = performance.now();
  await repeat(200, () => wait(() => true));
  return ((performance.now() - start) / 200) * 1000;
}

const results = collectResults();

// In rounds, so that none of them is alone in meeting a cold or a busy machine.
for (let round = 0; round < 41; round++) {
  for (const [name, wait] of Object.entries(contenders)) {
    test(name, async () => void (results[name] ??= []).push(await alreadyTrue(wait)));
  }
}
