// Waits on a React page in jsdom. This is a file of its own, as the Testing Library entry changes every wait.
import 'expect-eventually/testing-library';
import { performance } from 'node:perf_hooks';
import { cleanup, render, screen, waitFor } from '@testing-library/react';
import { assertEventually } from 'expect-eventually';
import { createElement as h, useEffect, useLayoutEffect, useState } from 'react';
import { test, vi } from 'vitest';
import { collectResults } from './results.js';
import { median } from './statistics.js';

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

/** A wait of a millisecond or two needs many rounds before its median stands still. */
const ROUNDS = { atOnce: 501, besideTimer: 501, afterTimer: 201, lag: 201, real: 31, fake: 31 };
const contenders = [waitFor, assertEventually];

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

/** Spread over the 50 ms between two polls of `waitFor`. */
const delayOf = (round) => 5 + (round % 50);

async function atOnce(wait) {
  render(h('button', null, 'Done'));
  const start = performance.now();
  await wait(byText);
  const end = performance.now();
  cleanup();
  return end - start;
}

const measures = {
  atOnce,
  async besideTimer(wait) {
    const timer = setTimeout(() => {}, 60_000);
    // Node's timers fire on whole milliseconds, so a round must not always start just after one has fired.
    for (const end = performance.now() + Math.random(); performance.now() < end;);
    return atOnce(wait).finally(() => clearTimeout(timer));
  },
  afterTimer: async (wait) => (await waitOut(wait, byText, { rows: 0, delay: 5 })).total,
  lag: async (wait, round) => (await waitOut(wait, byText, { rows: 0, delay: delayOf(round) })).lag,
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

const results = collectResults();

for (const [key, measure] of Object.entries(measures)) {
  test(key, async () => {
    const times = new Map(contenders.map((wait) => [wait, []]));
    for (let round = 0; round < ROUNDS[key]; round++) {
      for (const wait of round % 2 ? contenders.toReversed() : contenders)
        times.get(wait).push(await measure(wait, round));
    }
    results[key] = contenders.map((wait) => median(times.get(wait)));
  });
}
