/** @jest-environment jsdom */
import * as timers from 'node:timers';
import * as promises from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { currentInstant, time } from '../../src/platform/clock.js';
import { pendingTimers, watchTimersOfFile } from '../../src/platform/timers.js';
import { mocks } from '../helpers/runner.js';

const MINUTE = 60_000;
const nothing = () => {};
const sleep = (ms) => new Promise((resolve) => time.clock.after(ms, resolve));
const minutesLeft = () => pendingTimers().map(({ dueAt }) => Math.round((dueAt - currentInstant().test) / MINUTE));

afterEach(() => mocks.restoreAllMocks());

// The runner reports each test on a timer of its own, and Jest's reporter ticks once a second.
test.each([1, 2, 3])("lists none of the runner's timers, and none of ours (%d)", async () => {
  const cancel = time.clock.after(MINUTE, nothing);
  expect(pendingTimers()).toEqual([]);
  await sleep(10);
  expect(pendingTimers()).toEqual([]);
  cancel();
});

test.each(
  Object.entries({
    'the global': () => clearTimeout.bind(undefined, setTimeout(nothing, MINUTE)),
    'a page': () => window.clearTimeout.bind(window, window.setTimeout(nothing, MINUTE)),
    'node:timers': () => timers.clearTimeout.bind(undefined, timers.setTimeout(nothing, MINUTE)),
    'a spy': () => (mocks.spyOn(globalThis, 'setTimeout'), clearTimeout.bind(undefined, setTimeout(nothing, MINUTE))),
    'timers/promises': () => {
      const controller = new AbortController();
      promises.setTimeout(MINUTE, 0, controller).catch(nothing);
      return () => controller.abort();
    },
  }),
)('lists a timer of %s until it is cleared', (_, set) => {
  const clear = set();
  expect(minutesLeft()).toEqual([1]);
  clear();
  expect(pendingTimers()).toEqual([]);
});

test('lists a timer only while it is ref-ed', () => {
  const timer = timers.setTimeout(nothing, MINUTE).unref();
  expect(pendingTimers()).toEqual([]);
  timer.ref();
  expect(pendingTimers()).toEqual([{ id: timer, dueAt: expect.any(Number), repeats: false }]);
  timer.close();
});

test('drops a timer that has run, and lists it again when it is refreshed', async () => {
  const timer = timers.setTimeout(nothing, 1);
  await sleep(5);
  expect(pendingTimers()).toEqual([]);
  const before = currentInstant().test;
  timer.refresh();
  const [{ id, dueAt }] = pendingTimers();
  expect(id).toBe(timer);
  expect(dueAt).toBeGreaterThan(before - 1);
  timer.close();
});

test('says when a timer is due, also after a refresh or a tick', async () => {
  const [timeout, interval] = [timers.setTimeout(nothing, MINUTE), timers.setInterval(nothing, 2)];
  await sleep(20);
  const before = currentInstant().test;
  timeout.refresh();
  await promises.setTimeout(5);
  const [refreshed, repeating] = [timeout, interval].map((timer) => pendingTimers().find(({ id }) => id === timer));
  expect([refreshed.repeats, repeating.repeats]).toEqual([false, true]);
  expect(refreshed.dueAt - before).toBeGreaterThan(MINUTE - 2);
  expect(repeating.dueAt).toBeGreaterThan(before - 2);
  for (const timer of [timeout, interval]) timer.close();
});

test('keeps alive neither what set a timer nor what a timer that has run was given', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  class Cache {
    timer = timers.setTimeout(nothing, MINUTE);
  }
  const { timer, references } = (() => {
    const [cache, given] = [new Cache(), {}];
    timers.setTimeout(nothing, 1, given);
    return { timer: cache.timer, references: [new WeakRef(cache), new WeakRef(given)] };
  })();
  await sleep(10);
  collect();
  expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined]);
  timer.close();
});

test('forgets the timers of an earlier file', () => {
  const timer = timers.setTimeout(nothing, MINUTE);
  watchTimersOfFile();
  expect(pendingTimers()).toEqual([]);
  timer.close();
});

test('lists every timer of a flood that is not cleared', () => {
  const flood = Array.from({ length: 5000 }, () => timers.setTimeout(nothing, MINUTE));
  const kept = new Set(flood.filter((timer, index) => index % 3 === 0 || void timer.close()));
  expect(pendingTimers().map(({ id }) => kept.has(id))).toEqual([...kept].map(() => true));
  for (const timer of kept) timer.close();
  expect(pendingTimers()).toEqual([]);
});
