import { assertReceive, assertReceiveAll, createMailbox, like, WaitTimeoutError } from 'expect-eventually';
import fc from 'fast-check';
import { mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

/** A mailbox that gets each message at its time. */
function sending(...timed) {
  const mailbox = createMailbox();
  for (const [at, message] of timed) {
    if (at === 0) mailbox.send(message);
    else clock.after(at, () => mailbox.send(message));
  }
  return mailbox;
}
const spaced = (...messages) => sending(...messages.map((message, i) => [10 * i, message]));
const EXACT = { exact: true };

test('takes its messages after watching for one more, and counts as one assertion', async () => {
  expect.assertions(3);
  const mailbox = spaced('created', 'paid');
  expect(await assertReceiveAll(mailbox, ['created', /^p/], EXACT)).toEqual(['created', 'paid']);
  expect([mailbox.size, Math.floor(clock.elapsed / 10)]).toEqual([0, 11]);
});

test.each([
  [
    ['created', 'created', 'paid'],
    10,
    /no pattern can take\s+Received:\s+"created"[^]*Still awaited:\s+Expected: "paid"/,
  ],
  [['paid', 'created'], 0, /no pattern can take\s+Received:\s+"paid"/],
  [['created', 'paid', 'failed'], 20, /Expected exactly 2 messages[^]*One more came: "failed"[^]*\(after 20ms\)/],
  [['created', 'paid', 'paid'], 20, /One more came: "paid"/],
])('fails on %j at once, and takes nothing', async (messages, at, text) => {
  const mailbox = spaced(...messages);
  const error = await rejectionOf(assertReceiveAll(mailbox, ['created', 'paid'], EXACT));
  expect([error instanceof WaitTimeoutError, clock.elapsed]).toEqual([false, at]);
  expect(error.message).toMatch(text);
  expect(error.stack).toContain('exact.test.ts');
  expect(await assertReceive(mailbox)).toBe(messages[0]);
});

test('fails on a message too many that was there already, and on any message if there are no patterns', async () => {
  expect(await reportOf(assertReceiveAll(sending([0, 1], [0, 2]), [1], EXACT))).toContain('no pattern can take');
  expect(await reportOf(assertReceiveAll(sending([50, 1]), [], EXACT))).toContain('One more came: 1');
});

test('watches for its duration, beyond its timeout', async () => {
  const options = { exact: true, timeout: 100, duration: '1s' };
  await rejectionOf(assertReceiveAll(sending([90, 1], [1080, 2]), [1], options));
  await assertReceiveAll(sending([90, 1], [1100, 2]), [1], options);
});

test('names the message that never came', async () => {
  expect(await reportOf(assertReceiveAll(spaced('a'), ['a', 'b'], EXACT))).toMatch(
    /timed out[^]*Found 1 of these[^]*"b"/,
  );
});

test('sees a message that another receive takes while it watches', async () => {
  const mailbox = spaced('a', 'b');
  const other = assertReceive(mailbox, 'b');
  expect(await reportOf(assertReceiveAll(mailbox, ['a'], EXACT))).toContain('One more came: "b"');
  expect(await other).toBe('b');
});

test('sees a message that an earlier receive takes between its own, and does not share one', async () => {
  const mailbox = spaced('a', 'x', 'b');
  const other = assertReceive(mailbox, 'x');
  expect(await reportOf(assertReceiveAll(mailbox, ['a', 'b'], EXACT))).toContain('no pattern can take');
  expect(await other).toBe('x');

  const twice = sending([5, 'a'], [10, 'a']);
  const both = await Promise.all([assertReceive(twice, 'a'), assertReceiveAll(twice, ['a'], EXACT)]);
  expect([both, twice.size]).toEqual([['a', ['a']], 0]);
});

test('keeps its messages from a later receive, and gives them back if it is aborted while it watches', async () => {
  const [mailbox, abort] = [spaced('a', 'b'), new AbortController()];
  const exact = rejectionOf(assertReceiveAll(mailbox, ['a', 'b'], { exact: true, signal: abort.signal }));
  clock.after(50, () => abort.abort('enough'));
  expect([await assertReceive(mailbox, 'a'), clock.elapsed, await exact]).toEqual(['a', 50, 'enough']);
});

test('needs no watch on a closed mailbox, and fails if a source has failed', async () => {
  const [closed, broken] = [spaced('a'), spaced('a')];
  closed.close();
  await assertReceiveAll(closed, ['a'], EXACT);
  expect(clock.elapsed).toBe(0);
  broken.pipe({ subscribe: ({ error }) => clock.after(20, () => error(new Error('gone'))) });
  expect(await reportOf(assertReceiveAll(broken, ['a'], EXACT))).toBe('gone');
});

test('keeps a message that it has, though the mailbox is cleared', async () => {
  const mailbox = spaced('a', 'b');
  clock.after(5, mailbox.clear);
  expect(await assertReceiveAll(mailbox, ['a', 'b'], EXACT)).toEqual(['a', 'b']);
});

test('works on a spy', async () => {
  const spy = mocks.fn();
  for (const at of [5, 60]) clock.after(at, () => spy('save'));
  expect(await reportOf(assertReceiveAll(spy, [['save']], EXACT))).toContain('One more came: ["save"]');
  await assertReceiveAll(spy, [['save'], ['save']], EXACT);
});

test('in any order, passes just when each message can have a pattern of its own', async () => {
  const lists = fc.array(fc.uniqueArray(fc.nat(3), { minLength: 1 }), { maxLength: 4 });
  const fits = ([first, ...rest], patterns) =>
    first === undefined
      ? patterns.length === 0
      : patterns.some((pattern, i) => pattern.includes(first) && fits(rest, patterns.toSpliced(i, 1)));
  const property = fc.asyncProperty(lists, fc.array(fc.nat(3), { maxLength: 4 }), async (sets, messages) => {
    const patterns = sets.map((set) => (message) => set.includes(message));
    const wait = assertReceiveAll(spaced(...messages), patterns, { exact: true, order: 'any', timeout: 100 });
    const [{ status }] = await Promise.allSettled([wait]);
    expect(status === 'fulfilled').toBe(fits(messages, sets));
  });
  await fc.assert(property, { seed: 20261224, numRuns: 300 });
});

test.each([
  [{ duration: 50 }, 'does not apply here without { exact: true }'],
  [{ exact: 'yes' }, 'Option "exact" must be one of true, false'],
  [{ exact: true, duration: 'long' }, 'Option "duration" must be'],
  [{ exactly: true }, 'Did you mean "exact"?'],
])('refuses %o', async (options, text) => {
  expect(await reportOf(assertReceiveAll(spaced(1), [1], options))).toContain(text);
});

test('a pattern is not compared with a message that another pattern took', async () => {
  const mailbox = spaced({ type: 'created', id: 1 }, { type: 'payd' });
  const patterns = [like({ type: 'created', id: 1 }), like({ type: 'paid', id: 1 })];
  const report = await reportOf(assertReceiveAll(mailbox, patterns));
  expect([/\+ +"type": "payd"/.test(report), /\+ +"type": "created"/.test(report)]).toEqual([true, false]);
});

test('does not say of a message behind the stray that it has changed', async () => {
  const report = await reportOf(assertReceiveAll(sending([0, 'b'], [0, 'a']), ['a', 'b'], EXACT));
  expect(report).toMatch(/Still awaited:[^]*Expected: "a"/);
  expect(report).not.toContain('changed');
});

test('shows a stray that has been cleared', async () => {
  const mailbox = spaced(1);
  clock.after(20, () => (mailbox.send(2), mailbox.clear()));
  expect(await reportOf(assertReceiveAll(mailbox, [1], EXACT))).toContain('One more came: 2');
});
