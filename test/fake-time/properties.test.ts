import { assertConsistently, waitUntil } from 'expect-eventually';
import fc from 'fast-check';
import sinon from 'sinon';
import { VirtualClock } from '../helpers/virtual-clock.js';

const ms = (min, max) => fc.integer({ min, max });
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Each step waits for a fake timer, computes, and may then make a real call that a fake timeout guards. */
const tasks = fc.array(fc.record({ delay: ms(0, 300), cpu: ms(0, 5), call: optional(ms(0, 9)) }), { maxLength: 4 });

const worlds = fc.record({
  tasks: fc.array(tasks, { minLength: 1, maxLength: 3 }),
  ticker: optional(ms(16, 100)),
  hasIdleSocket: fc.boolean(),
  waits: fc.array(
    fc.record({
      kind: fc.constantFrom('eventually', 'never', 'consistently'),
      task: fc.nat(2),
      budget: ms(1, 900),
      interval: optional(ms(1, 200)),
      cpu: fc.constantFrom(0, 0.05, 3, 40),
      style: fc.constantFrom('sync', 'async', 'zero-delay timer'),
    }),
    { minLength: 1, maxLength: 3 },
  ),
});

const WAITS = {
  eventually: (isDone, timeout, interval) => waitUntil(isDone, { timeout, interval }),
  never: (isDone, timeout, interval) => expect(isDone).not.toEventually(true, { timeout, interval }),
  consistently: (isDone, duration, interval) =>
    assertConsistently(async () => !(await isDone()), { duration, interval }),
};

const sleep = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

async function play(world, slowness, clock) {
  const timedOut = [];
  const isDone = world.tasks.map(() => false);
  world.tasks.forEach(async (steps, index) => {
    for (const { delay, cpu, call } of steps) {
      await sleep(delay);
      clock.stall(cpu * slowness);
      if (call === undefined) continue;
      const guard = setTimeout(() => timedOut.push(index), 5);
      await new Promise((resolve) => clock.open('system call', call * slowness, resolve));
      clearTimeout(guard);
    }
    isDone[index] = true;
  });
  if (world.ticker) setInterval(() => clock.stall(0.1 * slowness), world.ticker);
  if (world.hasIdleSocket) clock.open('socket');

  const results = world.waits.map(async ({ kind, task, budget, interval, cpu, style }) => {
    let lastLookAt;
    const look = () => ((lastLookAt = Date.now()), clock.stall(cpu * slowness), isDone[task % isDone.length]);
    const probe = { sync: look, async: async () => look(), 'zero-delay timer': () => sleep(0).then(look) }[style];
    const [{ status, reason }] = await Promise.allSettled([WAITS[kind](probe, budget, interval)]);
    expect(reason?.name ?? 'WaitError').toMatch(/^Wait/);
    expect(lastLookAt).toBeLessThanOrEqual(budget);
    return status === 'fulfilled';
  });
  const hang = clock.sleep(600_000).then(() => Promise.reject(new Error('A wait hangs.')));
  return { verdicts: await Promise.race([Promise.all(results), hang]), timedOut };
}

/** The verdicts by arithmetic alone: real work takes no fake time. */
function model({ tasks, waits }) {
  const verdicts = waits.map(({ kind, task, budget }) => {
    const doneAt = tasks[task % tasks.length].reduce((sum, { delay }) => sum + delay, 0);
    return doneAt <= budget === (kind === 'eventually');
  });
  return { verdicts, timedOut: [] };
}

test('on a fake clock the verdict is the same on a machine ten times slower, within budget, and nothing hangs', () =>
  fc.assert(
    fc.asyncProperty(worlds, async (world) => {
      for (const slowness of [1, 10]) {
        const fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'Date'] });
        const outcome = await new VirtualClock().run((clock) => play(world, slowness, clock)).finally(fake.restore);
        expect(outcome).toEqual(model(world));
      }
    }),
    { seed: 20261221, numRuns: 100 },
  ));
