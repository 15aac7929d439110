// Runs inside Vitest, which three of the peers need, and in jsdom, which Testing Library needs.
import { writeFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, test, vi } from 'vitest';
import { contenders } from './contenders.js';
import { mean, median, repeat } from './statistics.js';

const TIMEOUT = 5000;
const DELAYS = Array.from({ length: 40 }, (_, i) => 200 ** (i / 39));

/** Waits for a condition that comes true after `delay`. */
async function waitOut(wait, delay) {
  let trueAt;
  let calls = 0;
  setTimeout(() => (trueAt = performance.now()), delay);
  await wait(() => (calls++, trueAt !== undefined), TIMEOUT);
  return { lag: performance.now() - trueAt, calls };
}

/** Real milliseconds for twenty fake timers of 100 ms, each set by the one before; `null` if the wait never ends. */
async function chainedFakeTimers(wait) {
  vi.useFakeTimers();
  // Testing Library and wait-for-expect know of fake timers only through this global.
  vi.stubGlobal('jest', vi);
  let left = 20;
  const step = () => setTimeout(() => --left > 0 && step(), 100);
  step();
  const start = performance.now();
  const giveUp = new AbortController();
  const took = await Promise.race([
    wait(() => left === 0, TIMEOUT).then(
      () => performance.now() - start,
      () => null,
    ),
    sleep(TIMEOUT + 500, null, { signal: giveUp.signal }),
  ]);
  giveUp.abort();
  vi.unstubAllGlobals();
  vi.useRealTimers();
  return took;
}

/** Microseconds for one wait. */
async function alreadyTrue(wait) {
  const start = performance.now();
  await repeat(200, () => wait(() => true, TIMEOUT));
  return ((performance.now() - start) / 200) * 1000;
}

const results = {};

for (const [name, wait] of Object.entries(contenders)) {
  test(name, async () => {
    await waitOut(wait, 5);
    const lag = mean(await repeat(DELAYS.length * 2, async (i) => (await waitOut(wait, DELAYS[i >> 1])).lag));
    const { calls } = await waitOut(wait, 2000);

    const works = (await chainedFakeTimers(wait)) !== null;
    const fake = works ? median(await repeat(5, () => chainedFakeTimers(wait))) : null;
    results[name] = { lag, calls, fake, instants: [] };
  });
}

// In rounds, so that none of them is alone in meeting a cold or a busy machine.
for (let round = 0; round < 41; round++) {
  for (const [name, wait] of Object.entries(contenders)) {
    test(`${name}, already true`, async () => void results[name].instants.push(await alreadyTrue(wait)));
  }
}

afterAll(() => {
  for (const figures of Object.values(results)) figures.instant = median(figures.instants);
  writeFileSync(process.env.BENCH_RESULTS, JSON.stringify(results));
});
