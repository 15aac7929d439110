import {
  assertReceive,
  assertReceiveAll,
  assertReceived,
  createMailbox,
  like,
  refuteReceive,
  refuteReceived,
  WaitTimeoutError,
} from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

function holding(...messages) {
  const mailbox = createMailbox();
  for (const message of messages) mailbox.send(message);
  return mailbox;
}

const now = { timeout: 0 };
const isEven = (n) => n % 2 === 0;
const crash = new Error('crashed');

describe('createMailbox', () => {
  test('buffers, and shows a copy of what it holds', () => {
    const mailbox = holding('a', undefined, 'b');
    mailbox.messages.pop();
    expect([mailbox.size, mailbox.messages]).toEqual([3, ['a', undefined, 'b']]);
  });

  test.each([
    [{ limit: 0 }, 'Option "limit" must be a whole number, 1 or more'],
    [{ name: 5 }, 'Option "name" must be a string'],
    [{ limt: 5 }, 'Did you mean "limit"?'],
    ['events', 'Options must be an object such as { name: … }'],
  ])('refuses %j', (options, message) => {
    expect(() => createMailbox(options)).toThrow(message);
  });

  test('fails receives past its limit, and does not disturb the sender', async () => {
    const mailbox = createMailbox({ name: 'jobs', limit: 2 });
    const pending = rejectionOf(assertReceive(mailbox, 3));
    [1, 2, 3, 4].forEach(mailbox.send);
    const message =
      'More messages were sent than the mailbox "jobs" may hold: its limit is 2. Receive them sooner, or raise "limit".';
    expect((await pending).message).toBe(message);
    expect(clock.elapsed).toBe(0);
    await expect(refuteReceive(mailbox, 3)).rejects.toThrow(message);
    expect(() => assertReceived(mailbox, 1)).toThrow(message);
    expect(mailbox.messages).toEqual([1, 2]);
  });

  test('has room again for what was taken', () => {
    const mailbox = createMailbox({ limit: 1 });
    expect([1, 2].map((n) => (mailbox.send(n), assertReceived(mailbox)))).toEqual([1, 2]);
  });
});

describe('assertReceive', () => {
  test('takes the oldest match, and keeps messages that did not match, in order', async () => {
    const mailbox = holding(1, 2, 3, 4, 5);
    expect(await assertReceive(mailbox, isEven)).toBe(2);
    expect(await assertReceive(mailbox, 5)).toBe(5);
    mailbox.send(6);
    expect(await assertReceive(mailbox)).toBe(1);
    expect([mailbox.size, mailbox.messages]).toEqual([3, [3, 4, 6]]);
  });

  test.each([undefined, null, false, 0])('receives %j', async (message) => {
    const mailbox = holding(message);
    expect([await assertReceive(mailbox), mailbox.size]).toEqual([message, 0]);
  });

  test('is woken by a send, with no timer', async () => {
    const mailbox = createMailbox();
    const received = assertReceive(mailbox);
    await clock.sleep(5);
    const { timersSet } = clock;
    mailbox.send('hello');
    expect(await received).toBe('hello');
    expect([clock.elapsed, clock.timersSet, clock.pending]).toEqual([5, timersSet, 0]);
  });

  test('examines each message once, however long the backlog', async () => {
    const mailbox = holding(...Array(500).keys());
    const pattern = mocks.fn((n) => n === 'last');
    for (let n = 1; n <= 20; n++) clock.after(n * 10, () => mailbox.send(n < 20 ? -n : 'last'));
    await assertReceive(mailbox, pattern, { interval: 3 });
    expect(pattern).toHaveBeenCalledTimes(520);
  });

  test('does not go back when the last message that it examined is taken', async () => {
    const mailbox = holding(1, 3, 5);
    const pattern = mocks.fn(isEven);
    const received = assertReceive(mailbox, pattern);
    assertReceived(mailbox, 5);
    assertReceived(mailbox, 3);
    mailbox.send(2);
    await received;
    expect(pattern.mock.calls.flat()).toEqual([1, 3, 5, 2]);
  });

  test('serves the earlier of two receivers first', async () => {
    const mailbox = createMailbox();
    const both = Promise.all([assertReceive(mailbox), assertReceive(mailbox)]);
    ['a', 'b', 'c'].forEach(mailbox.send);
    expect(assertReceived(mailbox)).toBe('c');
    expect(await both).toEqual(['a', 'b']);
  });

  test('takes nothing when it is aborted, and the next receiver gets the message', async () => {
    const [mailbox, controller] = [createMailbox(), new AbortController()];
    const first = rejectionOf(assertReceive(mailbox, 'a', { signal: controller.signal, delay: 50 }));
    const second = assertReceive(mailbox, 'a');
    mailbox.send('a');
    await clock.sleep(5);
    controller.abort('enough');
    expect([await first, await second, clock.elapsed]).toEqual(['enough', 'a', 5]);
  });

  test('stops looking once it has failed', async () => {
    const mailbox = createMailbox();
    await rejectionOf(assertReceive(mailbox, expect.anything(), now));
    await refuteReceive(mailbox, throwing(crash));
    mailbox.send('a');
    expect(await assertReceive(mailbox, 'a', now)).toBe('a');
  });

  test('leaves the mailbox whole and the sender alone when a pattern throws', async () => {
    const mailbox = holding(1);
    const failure = rejectionOf(assertReceive(mailbox, (n) => n === 3 || (n === 2 && throwing(crash)())));
    [2, 3].forEach(mailbox.send);
    expect(await failure).toBe(crash);
    expect([clock.elapsed, mailbox.messages]).toEqual([0, [1, 2, 3]]);
  });

  test('lets a pattern send', async () => {
    const mailbox = holding(1);
    expect(await assertReceive(mailbox, (n) => n === 3 || (mailbox.send(n + 1), false))).toBe(3);
    expect(mailbox.messages).toEqual([1, 2]);
  });

  test('counts as one assertion, whatever its pattern asserts', async () => {
    expect.assertions(5);
    const mailbox = holding(1, 2, 3, 4);
    await assertReceive(mailbox, (n) => expect(n).toBe(2));
    await assertReceiveAll(mailbox, [1, 3]);
    await refuteReceive(mailbox, (n) => expect(n).toBe(2));
    refuteReceived(mailbox, 1);
    assertReceived(mailbox, (n) => expect(n).toBe(4));
  });

  test.each([[undefined], [[]], [() => 1], [{ messages: [] }]])('refuses %j as a source', async (source) => {
    const message = 'The source must be a mailbox or a spy of Jest, Vitest, Sinon or node:test';
    await expect(assertReceive(source)).rejects.toThrow(message);
    await expect(refuteReceive(source)).rejects.toThrow(message);
    expect(() => refuteReceived(source)).toThrow(message);
  });

  test('refuses an async pattern although the mailbox is empty', async () => {
    await expect(refuteReceive(createMailbox(), async () => true)).rejects.toThrow('must be synchronous');
  });
});

describe('a failed receive', () => {
  const report = (mailbox, pattern) => reportOf(assertReceive(mailbox, pattern, now));

  test('says that the mailbox is empty', async () => {
    const error = await rejectionOf(assertReceive(createMailbox({ name: 'jobs' })));
    expect(error).toBeInstanceOf(WaitTimeoutError);
    expect(error.message).toBe(
      'assertReceive: timed out after 3s\n\n  Expected: any message\n\n  The mailbox "jobs" is empty.',
    );
  });

  test.each([
    [10, 'oldest first', 0],
    [25, 'the newest 10, oldest first', 15],
  ])('lists the newest ten of %d messages', async (size, which, first) => {
    const lines = Array.from({ length: 10 }, (_, i) => `    ${first + i}  (0ms before the wait)`);
    expect((await report(holding(...Array(size).keys()), 'a')).split('\n\n').slice(1)).toEqual([
      '  Expected: "a"',
      [`  The mailbox holds ${size} messages (${which}):`, ...lines].join('\n'),
    ]);
  });

  test('diffs the closest message', async () => {
    const saved = (id, user) => ({ type: 'saved', meta: { id, user } });
    const mailbox = holding('text', saved(1, 'a'), saved(2, 'b'), saved(3, 'c'), { type: 'opened' }, null);
    const text = await report(mailbox, like({ type: 'saved', meta: { id: 2, user: expect.stringMatching(/x/) } }));
    expect(text).toMatch(/The closest message:\n\n +- Expected[^]*"id": 2,[^]*\+ +"user": "b"/);
  });

  test('takes a message of the right shape for the closest, and the newest of equals', async () => {
    expect(await report(holding({ id: 1 }, { id: 2 }, { other: 3 }), { id: 3 })).toMatch(/\+ +"id": 2/);
  });

  test('hints at options that took the place of the pattern', async () => {
    expect(await reportOf(assertReceive(createMailbox(), { timeout: 5 }))).toContain('looks like options');
    await expect(refuteReceive(holding('a'), { duration: 5 })).rejects.toThrow('looks like options');
  });
});

describe('a closed mailbox', () => {
  test('gives what it holds, and takes no more', async () => {
    const mailbox = holding('a');
    mailbox.close();
    mailbox.send('b');
    expect([await assertReceive(mailbox), mailbox.size]).toEqual(['a', 0]);
  });

  test.each([
    [undefined, ''],
    ['shut down', ': shut down'],
    [crash, ': crashed'],
    [{ code: 7 }, ': {"code": 7}'],
  ])('fails a hopeless receive at once, with the reason %j', async (reason, text) => {
    const mailbox = holding('a');
    clock.after(5, () => (mailbox.close(reason), mailbox.close('again')));
    const [headline] = (await reportOf(assertReceive(mailbox, 'b'))).split('\n');
    expect([headline, clock.elapsed]).toEqual([`assertReceive: can no longer pass: the mailbox is closed${text}`, 5]);
  });
});

describe('refuteReceive', () => {
  test('passes after its window, and takes nothing', async () => {
    const mailbox = holding(1);
    expect(await refuteReceive(mailbox, isEven)).toBeUndefined();
    expect([clock.elapsed, mailbox.messages]).toEqual([101, [1]]);
  });

  test('fails as soon as a match arrives, and leaves it', async () => {
    const mailbox = createMailbox();
    clock.after(30, () => mailbox.send(2));
    const report = await reportOf(refuteReceive(mailbox, isEven, { duration: '1s' }));
    expect(report).toMatch(/within 1s, but did after 30ms\s+Expected: not a match for isEven\s+Received: 2/);
    expect(mailbox.messages).toEqual([2]);
  });

  test('sees a message that a receiver has found but not yet taken, which no other receiver gets', async () => {
    const mailbox = holding('a');
    const first = assertReceive(mailbox, 'a', { delay: 50 });
    await rejectionOf(refuteReceive(mailbox, 'a', { duration: 5 }));
    await rejectionOf(assertReceive(mailbox, 'a', now));
    expect(await first).toBe('a');
  });

  test('sees a message that an earlier receiver takes', async () => {
    const mailbox = createMailbox();
    const both = Promise.allSettled([assertReceive(mailbox), refuteReceive(mailbox)]);
    mailbox.send('a');
    expect((await both).map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  });
});

describe('without waiting', () => {
  test('assertReceived takes a match or throws from the line that called it', () => {
    const mailbox = holding(1, 2);
    expect(assertReceived(mailbox, isEven)).toBe(2);
    const error = thrownBy(() => assertReceived(mailbox, isEven));
    expect(error.message).toMatch(/^assertReceived: there is no match\s+Expected: a match for isEven/);
    expect(error.stack.split('\n').find((line) => /^\s+at /.test(line))).toContain('mailbox.test.ts');
    expect([error.attempts, error.history, mailbox.messages]).toEqual([1, [], [1]]);
  });

  test('refuteReceived throws on a match, and takes nothing', () => {
    const mailbox = holding(1);
    refuteReceived(mailbox, 2);
    const error = thrownBy(() => refuteReceived(mailbox, 1));
    expect(error.message).toMatch(/^refuteReceived: there should be no match, but there is\s+Expected: not 1/);
    expect([error.lastValue, mailbox.size]).toEqual([1, 1]);
  });

  test('a pattern that throws does not pass', () => {
    expect(() => refuteReceived(holding(1), throwing(crash))).toThrow('crashed');
  });
});

describe('assertReceiveAll', () => {
  const any = { ...now, order: 'any' };

  test('takes one message for each pattern, in order of arrival', async () => {
    const mailbox = holding('b', 'a', 'x');
    clock.after(5, () => mailbox.send('b'));
    expect(await assertReceiveAll(mailbox, ['a', expect.anything(), 'b'])).toEqual(['a', 'x', 'b']);
    expect([clock.elapsed, mailbox.messages]).toEqual([5, ['b']]);
  });

  test('never uses one message twice', async () => {
    await rejectionOf(assertReceiveAll(holding('a'), ['a', 'a'], now));
    expect(await reportOf(assertReceiveAll(holding('a'), ['a', expect.anything()], any))).toMatch(
      /Expected 2 messages, in any order:\s+"a"\s+any message\s+Found 1 of these/,
    );
  });

  test('takes nothing when the order is wrong', async () => {
    const mailbox = holding('b', 'a');
    expect(await reportOf(assertReceiveAll(mailbox, ['a', 'b'], now))).toMatch(
      /in this order:[^]*Expected: "b"\s+A message matches it, but came too early/,
    );
    expect(mailbox.messages).toEqual(['b', 'a']);
  });

  test('names the first pattern with no match', async () => {
    const report = await reportOf(assertReceiveAll(holding('a'), ['a', 'b', 'c'], now));
    expect(report).toMatch(/Found 1 of these\. Still awaited:\s+Expected: "b"/);
  });

  test("in any order gives way where patterns overlap, and keeps the patterns' order", async () => {
    expect(await assertReceiveAll(holding(4, 2, 1), [expect.anything(), isEven, 4], any)).toEqual([1, 2, 4]);
    expect(await assertReceiveAll(holding(1, 2, 3), [expect.anything(), expect.anything()], any)).toEqual([1, 2]);
  });

  test('passes at once with no patterns', async () => {
    expect(await assertReceiveAll(holding('a'), [], now)).toEqual([]);
  });

  test('refuses bad arguments', async () => {
    await expect(assertReceiveAll(holding(), 'a')).rejects.toThrow('The patterns must be a list');
    await expect(assertReceiveAll(holding(), [], { order: 'all' })).rejects.toThrow('"order" must be one of "given"');
  });
});

test('clear hides nothing from a refutation that is running', async () => {
  const mailbox = createMailbox();
  const refutation = refuteReceive(mailbox, 'charged');
  mailbox.send('charged');
  mailbox.clear();
  await expect(refutation).rejects.toThrow('charged');
});

test('clear drops what a mailbox holds, and a pending receive goes on', async () => {
  const mailbox = createMailbox();
  mailbox.send('first');
  const both = assertReceiveAll(mailbox, ['first', 'second']);
  mailbox.clear();
  expect([mailbox.size, mailbox.messages]).toEqual([0, []]);
  mailbox.send('second');
  await clock.sleep(5);
  ['first', 'second'].forEach(mailbox.send);
  expect([await both, mailbox.messages]).toEqual([['first', 'second'], ['second']]);
});
