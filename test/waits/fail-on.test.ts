import {
  assertConsistently,
  assertEventually,
  assertReceive,
  assertReceiveAll,
  createMailbox,
} from 'expect-eventually';
import { eventually, expectEventually, like, refuteReceive, tryWait, waitForCase } from 'expect-eventually';
import { waitForFirst, waitForValue, waitUntil, WaitTimeoutError } from 'expect-eventually';
import { mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { changing, clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const failed = { status: 'failed', reason: 'disk full' };
const job = changing({ 0: { status: 'queued' }, 20: failed, 500: { status: 'done' } });
const [DONE, FAILED] = [like({ status: 'done' }), like({ status: 'failed' })];

describe.each(
  Object.entries({
    toEventually: (options) => expect(job).toEventually(DONE, options),
    'a pattern that asserts': (options) => waitForValue(job, ({ status }) => expect(status).toBe('done'), options),
    waitForCase: (options) => waitForCase(job, [[DONE, () => 1]], { ...options, otherwise: () => 2 }),
    expectEventually: (options) => expectEventually(job, options).toMatchObject({ status: 'done' }),
  }),
)('%s', (_, wait) => {
  test.each([FAILED, ({ status }) => expect(status).toBe('failed')])(
    'ends at once, with the whole value and the history',
    async (failOn) => {
      const error = await rejectionOf(tryWait(wait({ failOn, interval: 10 })));
      expect([clock.elapsed, error.name, error instanceof WaitTimeoutError]).toEqual([20, 'WaitError', false]);
      expect(error.message).toMatch(/the value matches failOn[^]*disk full[^]*Seen[^]*queued[^]*failed/);
      expect(error.lastValue).toBe(failed);
    },
  );
});

test('what is awaited wins, also while it has to stay stable', async () => {
  expect(await waitForValue(() => failed, FAILED, { failOn: like({}), stableFor: 50 })).toBe(failed);
});

test('it may be a falsy value', async () => {
  expect(await reportOf(waitUntil(changing({ 0: undefined, 20: null }), { failOn: null }))).toContain('matches failOn');
});

test('a slip in it is named', async () => {
  const failOn = like({ reason: (text) => text.includes('disk') });
  expect(await reportOf(waitForValue(job, DONE, { failOn }))).toContain('is not called');
});

describe.each(
  Object.entries({
    assertReceive: (source, options) => assertReceive(source, DONE, options),
    assertReceiveAll: (source, options) => assertReceiveAll(source, [DONE], options),
    toReceive: (source, options) => expect(source).toReceive(DONE, options),
  }),
)('%s', (_, receive) => {
  test('ends on a message that comes before the awaited one, and takes nothing', async () => {
    const mailbox = createMailbox();
    clock.after(30, () => [failed, { status: 'done' }].forEach(mailbox.send));
    expect(await reportOf(receive(mailbox, { failOn: FAILED }))).toMatch(/a message matches failOn[^]*disk full/);
    expect([clock.elapsed, mailbox.size]).toEqual([30, 2]);
  });

  test('passes over one that comes after it', async () => {
    const mailbox = createMailbox();
    [{ status: 'done' }, failed].forEach(mailbox.send);
    await receive(mailbox, { failOn: FAILED });
    expect(mailbox.messages).toEqual([failed]);
  });
});

test.each(
  Object.entries({
    assertEventually: (options) => assertEventually(job, options),
    eventually: (options) => eventually(job, options),
    waitForFirst: (options) => waitForFirst([[job, () => 1]], options),
    'a window': (options) => assertConsistently(job, options),
    'a .not': (options) => expect(job).not.toEventually(DONE, options),
    'a negated receive': (options) => expect(createMailbox()).not.toReceive(DONE, options),
    'a refutation': (options) => refuteReceive(createMailbox(), DONE, options),
    'a spy matcher': (options) => expect(mocks.fn()).toEventuallyHaveBeenCalled(options),
    'a matcher about calls': (options) => expectEventually(mocks.fn(), options).toHaveBeenCalled(),
  }),
)('is refused by %s', async (_, wait) => {
  expect(await reportOf(wait({ failOn: FAILED }))).toContain('Option "failOn" does not apply');
});
