import { getEventListeners } from 'node:events';
import { assertEventually, expectEventually, waitForCase, waitForValue, waitUntil } from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing } from '../helpers/runner.js';
import { useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

test('a wait that is aborted while it subscribes still unsubscribes', async () => {
  const [controller, unsubscribe] = [new AbortController(), mocks.fn()];
  const wakeOn = () => (controller.abort('stop'), unsubscribe);
  expect(await rejectionOf(waitUntil(() => false, { signal: controller.signal, wakeOn }))).toBe('stop');
  expect(unsubscribe).toHaveBeenCalledTimes(1);
});

describe('a value that refuses to be asked for what it lacks', () => {
  const touchy = (target) =>
    new Proxy(target, {
      get: (_, key) => (key in target || key === 'then' ? target[key] : throwing(new Error(`no ${String(key)}`))()),
    });

  test('may be an assertion that a block returns', async () => {
    await assertEventually(async ({ signal }) => expect(signal.aborted).toBe(false));
  });

  test.each([{ port: 1 }, Object.assign(() => {}, { port: 1 })])('passes or times out as any other', async (target) => {
    const probe = ({ signal }) => signal && touchy(target);
    expect((await waitForValue(probe, () => true)).port).toBe(1);
    expect(await reportOf(waitForValue(probe, ({ port }) => port === 2))).toContain('timed out');
  });
});

describe('an unsubscribe that throws', () => {
  const wakeOn = () => throwing(new Error('not subscribed'));

  test('leaves a pass a pass', async () => {
    expect(await waitUntil(() => 1, { wakeOn })).toBe(1);
  });

  test('joins the report of a timeout, and the wait still lets go of its signal', async () => {
    const { signal } = new AbortController();
    expect(await reportOf(waitUntil(() => 0, { wakeOn, signal }))).toMatch(
      /timed out[^]*"wakeOn" threw:\s+not subscribed/,
    );
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

test('otherwise gets what the probe returned last, not what an assertion in it received', async () => {
  const cases = [['done', () => 'done']];
  const options = { otherwise: (last) => [last] };
  const failing = () => expect(503).toBe(200);
  expect(await waitForCase(({ attempt }) => (attempt === 1 ? 'queued' : failing()), cases, options)).toEqual([
    'queued',
  ]);
  expect(await waitForCase(failing, cases, options)).toEqual([undefined]);
});

test('a custom matcher may have "snapshot" in its name', async () => {
  expect.extend({ toHaveSnapshotId: (id, wanted) => ({ pass: id === wanted, message: () => 'another id' }) });
  expect(await expectEventually(({ attempt }) => attempt).toHaveSnapshotId(2)).toBe(2);
});

test.each(['57P03', '23505'])('retryOn takes the error code %s', async (code) => {
  const query = ({ attempt }) => attempt > 2 || throwing(Object.assign(new Error('starting'), { code }))();
  expect(await waitUntil(query, { retryOn: code })).toBe(true);
});
