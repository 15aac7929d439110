// Waits on a React page in jsdom. This is a file of its own, as the Testing Library entry changes every wait.
import 'expect-eventually/testing-library';
import { writeFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { cleanup, render, screen, waitFor } from '@testing-library/react';
import { assertEventually } from 'expect-eventually';
import { createElement as h, useEffect, useLayoutEffect, useState } from 'react';
import { afterAll, test, vi } from 'vitest';
import { median } from './statistics.js';

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

const ROUNDS = 31;
const contenders = { waitFor, assertEventually };

/** A list of `rows` buttons, and a "Done" button that comes after `delay`. */
function List({ rows, delay, onDone }) {
  const [isDone, setDone] = useState(false);
  useEffect(() => void setTimeout(() => setDone(true), delay), [delay]);
  useLayoutEffect(() => void (isDone && onDone()), [isDone, onDone]);
  const items = Array.from({ length: rows }, (_, i) => h('li', { key: i }, h('button', null, `Row ${i}`)));
  return h('div', null, h('ul', null, items), isDone && h('button', null, 'Done'));
}

/** Real milliseconds to the end of the wait: from its start, and from the change of the DOM. */
async function waitOut(wait, query, props) {
  let changedAt;
  render(h(List, { ...props, onDone: () => (changedAt = performance.now()) }));
  const start = performance.now();
  await wait(query, { timeout: 60_000 });
  const end = performance.now();
  cleanup();
  return { total: end - start, lag: end - changedAt };
}

const byText = () => screen.getByText('Done');
const byRole = () => screen.getByRole('button', { name: 'Done' });

const measures = {
  lag: async (wait, round) => (await waitOut(wait, byText, { rows: 0, delay: 10 + 3 * round })).lag,
  real: async (wait) => (await waitOut(wait, byRole, { rows: 200, delay: 300 })).total,
  async fake(wait) {
    vi.useFakeTimers();
    // Testing Library knows of fake timers only through this global.
    vi.stubGlobal('jest', vi);
    const { total } = await waitOut(wait, byRole, { rows: 200, delay: 300 });
    vi.unstubAllGlobals();
    vi.useRealTimers();
    return total;
  },
};

const results = {};

for (const [key, measure] of Object.entries(measures)) {
  test(key, async () => {
    const times = Object.values(contenders).map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, wait] of Object.values(contenders).entries()) times[i].push(await measure(wait, round));
    }
    results[key] = times.map((rounds) => median(rounds));
  });
}

afterAll(() => writeFileSync(process.env.BENCH_RESULTS, JSON.stringify(results)));
