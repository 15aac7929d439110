import { assertReceive } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

// This file runs under both runners. In your own tests, write `vi` or `jest` in place of `runner`.
declare const jest: typeof vi;
const runner = typeof vi === 'undefined' ? jest : vi;

const PAUSES = [500, 1000];

/** Returns at once, and posts the event. After a 5xx it tries again, up to three times in all. */
function sendWebhook(url: string, event: object) {
  const post = async (tries: number) => {
    const { status } = await fetch(url, { method: 'POST', body: JSON.stringify(event) });
    const pause = PAUSES[tries];
    if (status >= 500 && pause !== undefined) setTimeout(() => post(tries + 1), pause);
  };
  void post(0);
}

beforeEach(() => void runner.useFakeTimers());
afterEach(() => void runner.useRealTimers());

test('the sender backs off', async () => {
  const subscriber = await startHttpStub();
  subscriber.allow('POST', '/hooks', { status: 503 });

  sendWebhook(`${subscriber.url}/hooks`, { type: 'order.paid' });

  await assertReceive(subscriber.arrivals);
  await assertReceive(subscriber.arrivals, expect.anything(), { notBefore: 500, timeout: 750 });
  await assertReceive(subscriber.arrivals, expect.anything(), { notBefore: 1000, timeout: 1500 });
});

test('the sender gives up after three tries', async () => {
  const subscriber = await startHttpStub();
  subscriber.expect('POST', '/hooks', { status: 503 }, { times: 3 });

  sendWebhook(`${subscriber.url}/hooks`, { type: 'order.paid' });

  await subscriber.verify();
});

test.each([200, 400])('the sender does not send again after a %d', async (status) => {
  const subscriber = await startHttpStub();
  subscriber.expectOnce('POST', '/hooks', ({ json }) => {
    expect(json).toEqual({ type: 'order.paid' });
    return { status };
  });

  sendWebhook(`${subscriber.url}/hooks`, { type: 'order.paid' });

  await subscriber.verify();
});
