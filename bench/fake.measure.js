import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { test, vi } from 'vitest';
import { contenders, TIMEOUT } from './contenders.js';
import { collectResults } from './results.js';

/** Real milliseconds for twenty fake timers of 100 ms, each set by the one before; `null` if the wait never ends. */
async function chainedFakeTimers(wait) {
  vi.useFakeTimers();
  // Testing Library and wait-for-expect know of fake timers only through this global.
  vi.stubGlobal('jest', vi);
  let left = 20;
  const step = () => setTimeout(() => --left > 0 && step(), 100);
  step();
  const giveUp = new AbortController();
  const gaveUp = sleep(TIMEOUT + 500, null, { signal: giveUp.signal });
  const start = performance.now();
  const waited = wait(() => left === 0).then(
    () => performance.now() - start,
    () => null,
  );
  const took = await Promise.race([waited, gaveUp]);
  giveUp.abort();
  vi.unstubAllGlobals();
  vi.useRealTimers();
  return took;
}

const results = collectResults();

// In rounds. A contender that takes real time for fake time is measured once.
for (let round = 0; round < 41; round++) {
  for (const [name, wait] of Object.entries(contenders)) {
    test(name, async () => {
      const [first = 0] = (results[name] ??= []);
      if (first !== null && first < 1000) results[name].push(await chainedFakeTimers(wait));
    });
  }
}
