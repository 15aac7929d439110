import { getEventListeners } from 'node:events';
import { assertReceive, assertReceiveAll, assertReceived, createMailbox, tryWait, waitUntil } from 'expect-eventually';
import fc from 'fast-check';
import { isVitest, mocks, never, throwing } from '../helpers/runner.js';
import { VirtualClock } from '../helpers/virtual-clock.js';

// Each takes seconds. On a busy machine, one that timed out would leave its clock in place for the next.
if (isVitest) mocks.setConfig({ testTimeout: 300_000 });
else mocks.setTimeout(300_000);

const check = (arbitrary, body) =>
  fc.assert(
    fc.asyncProperty(arbitrary, (input) => new VirtualClock().run((clock) => body(input, clock))),
    { seed: 20261221, numRuns: 200 },
  );

const ms = (max) => fc.integer({ min: 0, max });
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const RESULTS = {
  pass: () => true,
  miss: () => false,
  assert: () => expect(1).toBe(2),
  crash: throwing(new Error('crashed')),
  hang: never,
};

/** What each attempt does. The last step repeats. */
const scripts = fc.array(
  fc.record({
    result: fc.constantFrom('pass', 'pass', 'miss', 'miss', 'miss', 'assert', 'assert', 'crash', 'hang'),
    takes: optional(ms(40)),
    stalls: optional(ms(20)),
  }),
  { minLength: 1, maxLength: 6 },
);

function play(script, clock) {
  const log = { calls: 0, running: 0, overlaps: 0, passes: 0 };
  const probe = () => {
    const { result, takes, stalls = 0 } = script[Math.min(log.calls++, script.length - 1)];
    log.overlaps += log.running++;
    clock.stall(stalls);
    const finish = () => {
      if (result !== 'hang') log.running--;
      if (result === 'pass') log.passes++;
      return RESULTS[result]();
    };
    return takes === undefined ? finish() : clock.sleep(takes).then(finish);
  };
  return { probe, log };
}

describe('the engine', () => {
  const options = fc.record({
    timeout: fc.integer({ min: 20, max: 100 }),
    interval: optional(fc.integer({ min: 1, max: 30 })),
    delay: optional(ms(20)),
    stableFor: optional(ms(20)),
    maxAttempts: optional(fc.integer({ min: 1, max: 8 })),
  });
  const waits = fc.record({ script: scripts, options, abortAt: optional(ms(120)), wakes: optional(fc.array(ms(99))) });

  test('gives one verdict, in time, with no overlap, nothing after it and nothing left behind', () =>
    check(waits, async ({ script, options, abortAt, wakes }, clock) => {
      const { probe, log } = play(script, clock);
      const controller = new AbortController();
      const subscribers = new Set();
      const wakeOn = wakes && ((wake) => (subscribers.add(wake), () => subscribers.delete(wake)));
      const cancels = (wakes ?? []).map((at) => clock.after(at, () => subscribers.forEach((wake) => wake())));
      if (abortAt !== undefined) cancels.push(clock.after(abortAt, () => controller.abort()));
      let timeouts = 0;

      const wait = waitUntil(probe, { ...options, wakeOn, signal: controller.signal, onTimeout: () => timeouts++ });
      const [verdict] = await Promise.allSettled([wait]);
      const { calls, running } = log;
      for (const cancel of cancels) cancel();

      // Past the deadline: one attempt that was under way, and the last look, each with its grace and stall.
      expect(clock.elapsed).toBeLessThanOrEqual((options.delay ?? 0) + options.timeout + 150);
      expect(verdict.status === 'rejected' || log.passes > 0).toBe(true);
      expect(timeouts).toBe(verdict.reason?.name === 'WaitTimeoutError' ? 1 : 0);
      expect(calls).toBeLessThanOrEqual(options.maxAttempts ?? Infinity);
      expect(clock.pending).toBeLessThanOrEqual(running);
      expect([subscribers.size, getEventListeners(controller.signal, 'abort')]).toEqual([0, []]);
      await clock.sleep(1000);
      expect([log.calls, log.overlaps, clock.pending]).toEqual([calls, 0, 0]);
    }));

  test.each([
    ['toEventually', options],
    ['toConsistently', fc.record({ duration: ms(100), interval: optional(fc.integer({ min: 1, max: 30 })) })],
  ])('never passes both %s and its .not', (name, options) =>
    check(fc.tuple(scripts, options), async ([script, options], clock) => {
      const passes = async (negate) => {
        const wait = negate(expect(play(script, clock).probe))[name](true, options);
        const [{ status }] = await Promise.allSettled([wait]);
        await clock.sleep(100);
        return status === 'fulfilled';
      };
      const count = Number(await passes((it) => it)) + Number(await passes((it) => it.not));
      const isSound = script.every(({ result }) => result === 'pass' || result === 'miss');
      expect(isSound ? [1] : [0, 1]).toContain(count);
    }),
  );
});

describe('a mailbox', () => {
  const kinds = fc.constantFrom('a', 'b', 'c');
  const patternFor = (kind) => (message) => !kind || message.kind === kind;
  const steps = fc.array(
    fc.oneof(
      { weight: 3, arbitrary: fc.record({ send: fc.array(kinds, { minLength: 1, maxLength: 3 }) }) },
      { weight: 3, arbitrary: fc.record({ receive: optional(kinds), timeout: fc.constantFrom(5, 25, 45) }) },
      fc.record({ takeNow: kinds }),
      fc.record({ abort: fc.nat(5) }),
    ),
    { maxLength: 25, size: 'max' },
  );

  /** What a mailbox must do, in the plainest terms. Steps are 10 ms apart. */
  function model(steps) {
    const [messages, results] = [[], []];
    let waiting = [];
    const take = (kind) => {
      const index = messages.findIndex((message) => !kind || message.kind === kind);
      return index < 0 ? undefined : messages.splice(index, 1)[0];
    };
    steps.forEach((step, i) => {
      waiting = waiting.filter(({ until }) => until > i * 10);
      if (step.send) messages.push(...step.send.map((kind, n) => ({ kind, id: `${i}.${n}` })));
      else if (step.takeNow) results[i] = take(step.takeNow);
      else if (step.timeout) waiting.push({ i, kind: step.receive, until: i * 10 + step.timeout });
      else waiting = waiting.filter((receiver) => receiver.i !== i - step.abort);
      waiting = waiting.filter((receiver) => !(results[receiver.i] = take(receiver.kind)));
    });
    return { results: Array.from(steps, (_, i) => results[i]), messages };
  }

  test('delivers each message once or still holds it, in order', () =>
    check(steps, async (steps, clock) => {
      const mailbox = createMailbox();
      const controllers = steps.map(() => new AbortController());
      const act = async (step, i) => {
        if (step.send) return step.send.forEach((kind, n) => mailbox.send({ kind, id: `${i}.${n}` }));
        if (step.takeNow) return assertReceived(mailbox, patternFor(step.takeNow));
        if (!step.timeout) return controllers[i - step.abort]?.abort();
        return assertReceive(mailbox, patternFor(step.receive), {
          timeout: step.timeout,
          signal: controllers[i].signal,
        });
      };
      const outcomes = await Promise.allSettled(steps.map((step, i) => clock.sleep(i * 10).then(() => act(step, i))));
      expect({ results: outcomes.map(({ value }) => value), messages: mailbox.messages }).toEqual(model(steps));
    }));

  const canAssign = ([pattern, ...rest], messages) =>
    !pattern || messages.some((message, i) => pattern.includes(message) && canAssign(rest, messages.toSpliced(i, 1)));
  const sets = fc.array(fc.subarray([0, 1, 2, 3, 4], { minLength: 1 }), { maxLength: 5 });

  test('finds a message for each of any overlapping patterns whenever there is a way', () =>
    check(fc.tuple(sets, fc.shuffledSubarray([0, 1, 2, 3, 4])), async ([sets, messages]) => {
      const mailbox = createMailbox();
      messages.forEach(mailbox.send);
      const patterns = sets.map((set) => (message) => set.includes(message));
      const { ok, value = [] } = await tryWait(assertReceiveAll(mailbox, patterns, { order: 'any', timeout: 0 }));
      expect(ok).toBe(canAssign(sets, messages));
      expect(value.every((message, i) => sets[i].includes(message))).toBe(true);
      expect([...value, ...mailbox.messages].sort()).toEqual(messages.toSorted());
    }));
});
