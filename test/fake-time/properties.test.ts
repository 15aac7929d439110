import {
  assertConsistently,
  assertReceive,
  assertReceiveAll,
  createMailbox,
  refuteReceive,
  waitUntil,
} from 'expect-eventually';
import fc from 'fast-check';
import sinon from 'sinon';
import { isVitest, mocks } from '../helpers/runner.js';
import { VirtualClock } from '../helpers/virtual-clock.js';

// Each takes seconds. On a busy machine, one that timed out would leave its clock in place for the next.
if (isVitest) mocks.setConfig({ testTimeout: 300_000 });
else mocks.setTimeout(300_000);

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
      kind: fc.constantFrom('eventually', 'never', 'consistently', 'notBefore', 'stableFor', 'receive', 'exact'),
      task: fc.nat(2),
      budget: ms(1, 900),
      // How far `notBefore`, or the end of a window, is from the moment that decides the verdict.
      offset: fc.oneof(ms(-1, 1), ms(-200, 200)),
      interval: optional(ms(1, 200)),
      cpu: fc.constantFrom(0, 0.05, 3, 40),
      style: fc.constantFrom('sync', 'async', 'zero-delay timer'),
    }),
    { minLength: 1, maxLength: 3 },
  ),
});

/** By arithmetic alone, since real work takes no fake time: when each of a task's steps ends. */
const endsOf = (steps) => steps.map((_, i) => steps.slice(0, i + 1).reduce((sum, { delay }) => sum + delay, 0));

const clamp = (value, most) => Math.min(Math.max(value, 0), most);

/** A wait of the world, with the times that it needs. Its task sends the index of each step as that step ends. */
function planOf({ tasks }, wait) {
  const task = wait.task % tasks.length;
  const ends = endsOf(tasks[task]);
  const doneAt = ends.at(-1) ?? 0;
  // An exact receive expects all messages but the last, and so is about the time between the last two.
  const expectedAt = ends.at(-2) ?? 0;
  return {
    ...wait,
    task,
    doneAt,
    expectedAt,
    steps: ends.length,
    notBefore: clamp(doneAt + wait.offset, wait.budget),
    stableFor: clamp(wait.budget - doneAt + wait.offset, wait.budget),
    duration: Math.max(1, doneAt - expectedAt + wait.offset),
  };
}

const GUARD = 5;

/** With no fake timer left within its budget, a wait gives a real call only the rest of its real time. */
function dependsOnRealTime({ tasks }, { task, budget, expectedAt, duration }) {
  const calls = endsOf(tasks[task]).filter((_, step) => tasks[task][step].call !== undefined);
  return calls.some((at) => [budget, expectedAt + duration].some((end) => at <= end && end < at + GUARD));
}

const onTime = ({ doneAt, notBefore, budget }) => notBefore <= doneAt && doneAt <= budget;

const WAITS = {
  eventually: {
    start: ({ isDone }, { budget, interval }) => waitUntil(isDone, { timeout: budget, interval }),
    passes: ({ doneAt, budget }) => doneAt <= budget,
  },
  never: {
    start: ({ isDone }, { budget, interval }) => expect(isDone).not.toEventually(true, { timeout: budget, interval }),
    passes: ({ doneAt, budget }) => doneAt > budget,
  },
  consistently: {
    start: ({ isDone }, { budget, interval }) =>
      assertConsistently(async () => !(await isDone()), { duration: budget, interval }),
    passes: ({ doneAt, budget }) => doneAt > budget,
  },
  notBefore: {
    start: ({ isDone }, { budget, interval, notBefore }) => waitUntil(isDone, { timeout: budget, interval, notBefore }),
    passes: onTime,
  },
  stableFor: {
    start: ({ isDone }, { budget, interval, stableFor }) => waitUntil(isDone, { timeout: budget, interval, stableFor }),
    passes: ({ doneAt, stableFor, budget }) => doneAt + stableFor <= budget,
  },
  receive: {
    start: ({ mailbox }, { budget, notBefore, steps }) =>
      assertReceive(mailbox, steps - 1, { timeout: budget, notBefore }),
    passes: (plan) => plan.steps > 0 && onTime(plan),
  },
  exact: {
    start({ mailbox }, { budget, duration, steps }) {
      const patterns = Array.from({ length: steps - 1 }, (_, step) => step);
      return assertReceiveAll(mailbox, patterns, { exact: true, timeout: budget, duration });
    },
    passes: ({ steps, doneAt, expectedAt, budget, duration }) =>
      expectedAt <= budget && (steps === 0 || doneAt > expectedAt + duration),
  },
};

const sleep = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

async function play(world, plans, slowness, clock) {
  const mailboxes = plans.map(() => createMailbox());
  const timedOut = [];
  const isDone = world.tasks.map(() => false);
  world.tasks.forEach(async (steps, index) => {
    for (const [step, { delay, cpu, call }] of steps.entries()) {
      await sleep(delay);
      clock.stall(cpu * slowness);
      if (call !== undefined) {
        const guard = setTimeout(() => timedOut.push(index), GUARD);
        await new Promise((resolve) => clock.open('system call', call * slowness, resolve));
        clearTimeout(guard);
      }
      plans.forEach(({ task }, i) => task === index && mailboxes[i].send(step));
    }
    isDone[index] = true;
  });
  if (world.ticker) setInterval(() => clock.stall(0.1 * slowness), world.ticker);
  if (world.hasIdleSocket) clock.open('socket');

  const results = plans.map(async (plan, i) => {
    const { kind, task, budget, cpu, style } = plan;
    let lastLookAt = 0;
    const look = () => ((lastLookAt = Date.now()), clock.stall(cpu * slowness), isDone[task]);
    const probe = { sync: look, async: async () => look(), 'zero-delay timer': () => sleep(0).then(look) }[style];
    const [{ status, reason }] = await Promise.allSettled([
      WAITS[kind].start({ isDone: probe, mailbox: mailboxes[i] }, plan),
    ]);
    expect(reason?.name ?? 'WaitError').toMatch(/^Wait/);
    expect(lastLookAt).toBeLessThanOrEqual(budget);
    return status === 'fulfilled';
  });
  const hang = clock.sleep(600_000).then(() => Promise.reject(new Error('A wait hangs.')));
  return { verdicts: await Promise.race([Promise.all(results), hang]), timedOut };
}

test('on a fake clock the verdict is the same on a machine ten times slower, within budget, and nothing hangs', () =>
  fc.assert(
    fc.asyncProperty(worlds, async (world) => {
      const plans = world.waits.map((wait) => planOf(world, wait));
      fc.pre(!plans.some((plan) => dependsOnRealTime(world, plan)));
      for (const slowness of [1, 10]) {
        const fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'Date'] });
        const outcome = await new VirtualClock()
          .run((clock) => play(world, plans, slowness, clock))
          .finally(fake.restore);
        expect(outcome).toEqual({ verdicts: plans.map((plan) => WAITS[plan.kind].passes(plan)), timedOut: [] });
      }
    }),
    { seed: 20261221, numRuns: 200 },
  ));

/** A chain of timers, each set by the one before, perhaps after a real call. */
const chains = fc.array(fc.record({ delay: fc.oneof(ms(0, 300), ms(0, 3_500_000)), call: optional(ms(0, 9)) }), {
  minLength: 1,
  maxLength: 4,
});

const watches = fc.record({
  chains: fc.array(chains, { minLength: 1, maxLength: 3 }),
  guilty: optional(fc.nat(2)),
  repeater: optional(fc.record({ isInterval: fc.boolean(), period: ms(200_000, 900_000) })),
  hasIdleSocket: fc.boolean(),
  kind: fc.constantFrom('refuteReceive', 'assertConsistently', '.not', 'exact'),
});

async function watchPasses({ chains, guilty, repeater, hasIdleSocket, kind }, clock) {
  const mailbox = createMailbox();
  chains.forEach(async (links, index) => {
    for (const { delay, call } of links) {
      await sleep(delay);
      if (call !== undefined) await new Promise((resolve) => clock.open('system call', call, resolve));
    }
    if (index === guilty) mailbox.send('forbidden');
  });
  const repeat = () => setTimeout(repeat, repeater.period);
  if (repeater?.isInterval) setInterval(() => {}, repeater.period);
  else if (repeater) repeat();
  if (hasIdleSocket) clock.open('socket');

  const watch = {
    refuteReceive: () => refuteReceive(mailbox),
    assertConsistently: () => assertConsistently(() => mailbox.size === 0, { interval: 10 }),
    '.not': () => expect(mailbox).not.toReceive(),
    exact: () => assertReceiveAll(mailbox, [], { exact: true }),
  }[kind]();
  const hang = clock.sleep(7000).then(() => 'hangs');
  return Promise.race([
    watch.then(
      () => true,
      () => false,
    ),
    hang,
  ]);
}

test('a watch with no length misses nothing that a pending timer causes, and ends', () =>
  fc.assert(
    fc.asyncProperty(watches, async (world) => {
      const fake = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'Date'] });
      const passes = await new VirtualClock().run((clock) => watchPasses(world, clock)).finally(fake.restore);
      expect(passes).toBe(!(world.guilty in world.chains));
    }),
    { seed: 20261229, numRuns: 100 },
  ));
