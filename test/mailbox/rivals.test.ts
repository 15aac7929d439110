import { assertReceive, assertReceiveAll, assertReceived, createMailbox, like } from 'expect-eventually';
import { refuteReceive, refuteReceived } from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// Where a receive stops looking, and what it leaves for the other receives of its mailbox.
useVirtualClock();

const SHORT = { timeout: 50 };

function holding(...messages) {
  const mailbox = createMailbox();
  messages.forEach((message) => mailbox.send(message));
  return mailbox;
}

describe('a receive looks no further', () => {
  test('than its match', async () => {
    const pattern = mocks.fn(() => true);
    expect(await assertReceive(holding('a', 'b'), pattern)).toBe('a');
    expect(pattern.mock.calls).toEqual([['a']]);
  });

  test('than a message on which its pattern throws', async () => {
    const pattern = mocks.fn(throwing(new RangeError('crashed')));
    expect(await reportOf(assertReceive(holding('a', 'b'), pattern))).toContain('crashed');
    expect(pattern.mock.calls).toEqual([['a']]);
  });

  test('than a message that matches failOn', async () => {
    const mailbox = holding('failed', 'other', 'saved');
    expect(await reportOf(assertReceive(mailbox, 'saved', { failOn: 'failed' }))).toContain('matches failOn');
    expect(mailbox.size).toBe(3);
  });
});

test('a message that matches both the pattern and failOn is received', async () => {
  expect(await assertReceive(holding('done'), 'done', { failOn: /./ })).toBe('done');
});

describe('an earlier assertReceiveAll', () => {
  test.each([
    ['given', 0],
    ['given', 10],
    ['any', 0],
    ['any', 10],
  ])('in %s order is served before a later receive, with messages %d ms apart', async (order, gap) => {
    const mailbox = createMailbox();
    const waits = [assertReceiveAll(mailbox, [/a/, /b/], { order }), assertReceive(mailbox, /a/)];
    for (const message of ['a1', 'b', 'a2']) {
      mailbox.send(message);
      if (gap) await clock.sleep(gap);
    }
    expect(await Promise.all(waits)).toEqual([['a1', 'b'], 'a2']);
  });

  test('holds no more than it needs', async () => {
    const mailbox = holding('a1', 'a2');
    const all = assertReceiveAll(mailbox, [/a/, 'b'], { order: 'any' });
    expect(assertReceived(mailbox)).toBe('a2');
    mailbox.send('b');
    expect(await all).toEqual(['a1', 'b']);
  });

  test('gives back what it held if it times out, oldest receive first', async () => {
    const mailbox = holding('a1');
    const all = rejectionOf(assertReceiveAll(mailbox, [/a/, 'b'], SHORT));
    const later = [assertReceiveAll(mailbox, [/a/, /a/]), assertReceive(mailbox, /a/)];
    mailbox.send('a2');
    clock.after(100, () => mailbox.send('a3'));
    await all;
    expect(await Promise.all(later)).toEqual([['a1', 'a2'], 'a3']);
  });

  test('gives back what it held if the mailbox closes', async () => {
    const mailbox = holding('a');
    const waits = [rejectionOf(assertReceiveAll(mailbox, ['a', 'b'])), assertReceive(mailbox, 'a')];
    clock.after(10, () => mailbox.close());
    expect((await Promise.all(waits))[1]).toBe('a');
  });
});

test('failOn spares a message that any of several patterns matches', async () => {
  const mailbox = holding('b', 'a', 'b');
  expect(await assertReceiveAll(mailbox, ['a', 'b'], { failOn: /./ })).toEqual(['a', 'b']);
});

test('in any order, no pattern is asked twice about a message', async () => {
  const patterns = [() => true, (n) => n < 3, (n) => n === 1].map((pattern) => mocks.fn(pattern));
  expect(await assertReceiveAll(holding(1, 4, 5, 2), patterns, { order: 'any' })).toEqual([4, 2, 1]);
  for (const { mock } of patterns) expect(mock.calls.flat()).toEqual([...new Set(mock.calls.flat())]);
});

test('an exact receive that times out gives its messages back', async () => {
  const mailbox = holding('a');
  await rejectionOf(assertReceiveAll(mailbox, ['a', 'b'], { exact: true, ...SHORT }));
  mailbox.send('b');
  expect([assertReceived(mailbox), assertReceived(mailbox)]).toEqual(['a', 'b']);
});

test('an exact receive in any order gives each pattern its message', async () => {
  expect(await assertReceiveAll(holding('b', 'a'), ['a', 'b'], { exact: true, order: 'any' })).toEqual(['a', 'b']);
});

test('a message that was cleared stays gone when the receive that had it fails', async () => {
  const mailbox = holding('a');
  const exact = rejectionOf(assertReceiveAll(mailbox, ['a', 'b'], { exact: true, ...SHORT }));
  const other = rejectionOf(assertReceive(mailbox, 'c', { timeout: 100 }));
  mailbox.clear();
  await Promise.all([exact, other]);
  mailbox.send('d');
  expect([mailbox.size, assertReceived(mailbox), mailbox.size]).toEqual([1, 'd', 0]);
});

test('a refutation leaves the message that it found to a receive that is waiting', async () => {
  const mailbox = createMailbox();
  const [refuted, received] = [rejectionOf(refuteReceive(mailbox, 'a')), assertReceive(mailbox, 'a')];
  clock.after(10, () => mailbox.send('a'));
  await refuted;
  expect([await received, mailbox.size]).toEqual(['a', 0]);
});

describe('no message is examined again', () => {
  test('by a receive, when another fails with nothing to give back', async () => {
    const [mailbox, pattern] = [holding('a'), mocks.fn(() => false)];
    const waits = [assertReceive(mailbox, pattern, { timeout: 100 }), assertReceive(mailbox, 'b', SHORT)];
    await Promise.all(waits.map(rejectionOf));
    expect(pattern.mock.calls).toEqual([['a']]);
  });

  test('by a refutation, when a receive gives it back', async () => {
    const [mailbox, pattern] = [holding('a'), mocks.fn(() => false)];
    const exact = rejectionOf(assertReceiveAll(mailbox, ['a', 'b'], { exact: true, ...SHORT }));
    await Promise.all([refuteReceive(mailbox, pattern), exact]);
    expect(pattern.mock.calls).toEqual([['a']]);
  });
});

test('a pattern that receives does not upset the receive that called it', async () => {
  const mailbox = createMailbox();
  const isFirst = (message) => {
    if (message !== 1) return false;
    mailbox.send(2);
    refuteReceived(mailbox, 3);
    return true;
  };
  const waits = [assertReceive(mailbox, isFirst), assertReceive(mailbox)];
  mailbox.send(1);
  expect(await Promise.all(waits)).toEqual([1, 2]);
});

test('a second failed assertion of a callback is kept for the next receive', async () => {
  const mailbox = createMailbox();
  const callback = mailbox.callback((n) => expect(n).toBe(0));
  const first = rejectionOf(assertReceive(mailbox, [0]));
  const errors = [1, 2].map((n) => thrownBy(() => callback(n)));
  expect(await first).toBe(errors[0]);
  expect(await rejectionOf(assertReceive(mailbox, [0]))).toBe(errors[1]);
});

test('a source that has failed hides neither a match nor a message that matches failOn', async () => {
  const mailbox = holding('saved', 'failed');
  mailbox.pipe({ subscribe: ({ error }) => error(new Error('gone')) });
  expect(await assertReceive(mailbox, 'saved')).toBe('saved');
  expect(await reportOf(assertReceive(mailbox, 'saved', { failOn: 'failed' }))).toContain('matches failOn');
});

test('a message that was there before the call is too early, however long ago it came', async () => {
  const mailbox = holding('a');
  expect(await reportOf(assertReceive(mailbox, 'a', { notBefore: 20 }))).toContain('did after 0ms');
  await clock.sleep(100);
  expect(await reportOf(assertReceive(mailbox, 'a', { notBefore: 20 }))).toContain('did after 0ms');
});

describe('a failure', () => {
  test('says when each message came', async () => {
    const mailbox = holding('old');
    await clock.sleep(30);
    clock.after(20, () => mailbox.send('new'));
    expect(await reportOf(assertReceive(mailbox, 'other', SHORT))).toMatch(
      /holds 2 messages[^]*"old" +\(30ms before the wait\)\s+"new" +\(after 20ms\)/,
    );
  });

  test("gives no time for a spy's earlier calls", async () => {
    const spy = mocks.fn();
    spy('old');
    expect(await reportOf(assertReceive(spy, ['other'], SHORT))).toContain('["old"]  (before the wait)');
  });

  test('shows an error of the pattern, although later messages just missed', async () => {
    const wait = assertReceive(holding({}, { job: { id: 1 } }), ({ job }) => job.id === 2, SHORT);
    expect(await reportOf(wait)).toMatch(/The pattern threw:\s+TypeError/);
  });

  test('compares a pattern with a spare message, although another pattern matches that too', async () => {
    const mailbox = holding({ type: 'paid', id: 1 }, { type: 'paid', id: 2 });
    const report = await reportOf(assertReceiveAll(mailbox, [like({ type: 'paid' }), { type: 'paid', id: 3 }], SHORT));
    expect(report).toMatch(/- +"id": 3,\s+\+ +"id": 2,/);
  });
});
