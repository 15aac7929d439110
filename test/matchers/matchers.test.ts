import { createMailbox, like, WaitTimeoutError } from 'expect-eventually';
import { mocks, never, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const status = changing({ 0: 'queued', 10: 'done' });
const isDone = () => status() === 'done';

function mailboxWith(...messages) {
  const mailbox = createMailbox();
  clock.after(10, () => messages.forEach(mailbox.send));
  return mailbox;
}

function spyWith(...calls) {
  const spy = mocks.fn();
  clock.after(10, () => calls.forEach((args) => spy(...args)));
  return spy;
}

describe.each([
  ['toEventually', () => [status, 'done'], () => [status, 'failed'], /Expected: "failed"/, /Expected: not "done"/],
  ['toEventually', () => [isDone], () => [() => 0], /The block returned 0/, /The block passed/],
  ['toEventuallyPass', () => [isDone], () => [() => null], /The block returned null/, /The block passed/],
  ['toConsistently', () => [() => 1, 1], () => [status, 'queued'], /failed after 10ms/, /not hold for all of 100ms/],
  ['toConsistently', () => [() => true], () => [() => !isDone()], /failed after 10ms/, /The block passed/],
  ['toReceive', () => [mailboxWith('a'), 'a'], () => [mailboxWith('a'), 'b'], /holds 1 message/, /not "a"/],
  [
    'toReceive',
    () => [spyWith([1])],
    () => [spyWith()],
    /no calls left/,
    /Expected: no call\s+Received: a call with \[1]/,
  ],
  ['toEventuallyHaveBeenCalled', () => [spyWith([])], () => [spyWith()], /a call\s+The spy was not called/, /no call/],
  [
    'toEventuallyHaveBeenCalledTimes',
    () => [spyWith([], []), 2],
    () => [spyWith([]), 2],
    /Expected: exactly 2 calls\s+The spy had 1 call/,
    /Expected: not exactly 2 calls/,
  ],
  [
    'toEventuallyHaveBeenCalledWith',
    () => [spyWith(['a'], ['b', { id: 1, size: 2 }]), 'b', like({ id: 1 })],
    () => [spyWith(['b', 1]), 'b', 2],
    /The closest call/,
    /Expected: no call with \["b", like\({"id": 1}\)]/,
  ],
])('%s, case %#', (name, met, unmet, whyUnmet, whyMet) => {
  const run = ([subject, ...args], isNot) => (isNot ? expect(subject).not : expect(subject))[name](...args);

  test('passes, and counts as one assertion', async () => {
    expect.assertions(1);
    await run(met());
  });

  test('fails', async () => {
    const report = await reportOf(run(unmet()));
    expect(report).toMatch(new RegExp(`^${name}: `));
    expect(report).toMatch(whyUnmet);
  });

  test('passes under .not, and counts as one assertion', async () => {
    expect.assertions(1);
    await run(unmet(), true);
  });

  test('fails under .not', async () => {
    const report = await reportOf(run(met(), true));
    expect(report).toMatch(new RegExp(`^not.${name}: `));
    expect(report).toMatch(whyMet);
  });

  test.each([false, true])('refuses a bad subject at once (.not: %s)', async (isNot) => {
    const [, ...args] = met();
    for (const subject of [undefined, 'done', {}, Promise.resolve()]) {
      const error = await rejectionOf(run([subject, ...args], isNot));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(/must be a (function|mailbox or a spy|spy of Jest, Vitest, Sinon or node:test)/);
    }
    expect(clock.elapsed).toBe(0);
  });
});

describe('toEventually', () => {
  test('fails with a WaitTimeoutError that points at the test', async () => {
    const error = await rejectionOf(expect(status).toEventually('failed', { timeout: 50 }));
    expect(error).toBeInstanceOf(WaitTimeoutError);
    expect(error.stack.split('\n').find((line) => /^\s+at /.test(line))).toContain('matchers.test.ts');
  });

  test('takes an explicit undefined as a pattern', async () => {
    await expect(changing({ 0: 'pending', 10: undefined })).toEventually(undefined);
    expect(clock.elapsed).toBe(10);
  });

  test('hints at options that took the place of the pattern', async () => {
    const hint = 'This pattern looks like options, which go after the pattern. With no pattern, use toEventuallyPass';
    expect(await reportOf(expect(isDone).toEventually({ timeout: 5, message: 'm' }))).toContain(hint);
    for (const args of [[{ timeout: 5 }, {}], [{ message: 'm' }], [{ timeout: 5, id: 1 }], [{}], [null]]) {
      expect(await reportOf(expect(isDone).toEventually(...args))).not.toContain(hint);
    }
  });
});

describe('.not', () => {
  test('means never, for the whole timeout', async () => {
    await expect(status).not.toEventually('failed', { timeout: 500 });
    expect(clock.elapsed).toBe(501);
  });

  test('fails on a match that does not last', async () => {
    const report = await reportOf(expect(status).not.toEventually('queued'));
    expect(report).toContain('should never match within 3s, but did after 0ms');
  });

  describe.each(['toEventually', 'toConsistently'])('does not let %s pass on', (name) => {
    test.each([
      ['an error that is not retried', throwing(new Error('crashed')), [1], 'crashed'],
      ['an abort', status, [1, { signal: AbortSignal.abort(new Error('aborted')) }], 'aborted'],
      ['a probe that hangs', never, [1], 'no attempt finished'],
      ['an async pattern', status, [async () => false], 'must be synchronous'],
      ['a pattern that returns a promise', status, [() => Promise.resolve(false)], 'must be synchronous'],
      ['options in place of the pattern', status, [{ interval: 5 }], 'If it is the pattern, pass {} as the options'],
    ])('%s', async (_, probe, args, message) => {
      expect(await reportOf(expect(probe).not[name](...args))).toContain(message);
    });
  });
});

describe('toHaveReceived', () => {
  test('takes a message that is there, and does not wait', async () => {
    expect.assertions(5);
    const mailbox = mailboxWith('a', 'b');
    expect(mailbox).not.toHaveReceived();
    await clock.sleep(10);
    expect(mailbox).toHaveReceived('b');
    expect(thrownBy(() => expect(mailbox).toHaveReceived('b')).message).toMatch(/^toHaveReceived: there is no match/);
    expect(mailbox.messages).toEqual(['a']);
  });

  test('fails under .not, and takes nothing', () => {
    const mailbox = createMailbox();
    mailbox.send('a');
    expect(() => expect(mailbox).not.toHaveReceived('a')).toThrow('not.toHaveReceived: there should be no match');
    expect(mailbox.size).toBe(1);
  });

  test('refuses a bad subject and options, with and without .not', () => {
    expect(() => expect([]).toHaveReceived()).toThrow('must be a mailbox or a spy');
    expect(() => expect([]).not.toHaveReceived()).toThrow('must be a mailbox or a spy');
    expect(() => expect(createMailbox()).not.toHaveReceived(1, { timeout: 5 })).toThrow('takes no options');
  });
});

describe('the call matchers', () => {
  test('count earlier calls, and consume none', async () => {
    const spy = mocks.fn();
    spy('a');
    await expect(spy).toEventuallyHaveBeenCalledWith('a');
    await expect(spy).toEventuallyHaveBeenCalledWith('a');
    await expect(spy).toEventuallyHaveBeenCalledTimes(1);
    expect(spy).toHaveReceived(['a']);
  });

  test('fail at once past the count', async () => {
    const report = await reportOf(expect(spyWith([], [], [])).toEventuallyHaveBeenCalledTimes(2));
    expect(report).toContain('can no longer pass: the spy is past 2 calls');
    expect(clock.elapsed).toBe(10);
  });

  test('can check that the count stays', async () => {
    await expect(spyWith([], [])).toEventuallyHaveBeenCalledTimes(2, { stableFor: 50 });
    expect(clock.elapsed).toBe(60);
  });

  test('compare every argument', async () => {
    await rejectionOf(expect(spyWith(['a', 'b'], [], ['a', undefined])).toEventuallyHaveBeenCalledWith('a'));
  });

  test.each([-1, 1.5, '2', undefined, Infinity])('refuse a count of %j', async (times) => {
    const report = await reportOf(expect(mocks.fn()).not.toEventuallyHaveBeenCalledTimes(times));
    expect(report).toMatch(/^The number of calls must be a whole number, 0 or more/);
  });

  test('refuse a function that is no spy', async () => {
    expect(await reportOf(expect(() => 1).not.toEventuallyHaveBeenCalled())).toMatch(/^The subject must be a spy/);
  });
});
