import { setTimeout as backOff } from 'node:timers/promises';
import { startHttpStub } from 'expect-eventually/http';

/** Returns at once, and posts the event up to three times, until the subscriber accepts it. */
function sendWebhook(url: string, event: object) {
  void (async () => {
    for (let tries = 0; tries < 3; tries++) {
      const response = await fetch(url, { method: 'POST', body: JSON.stringify(event) });
      if (response.ok) return;
      await backOff(20);
    }
  })();
}

test('a webhook is sent again after a 503', async () => {
  const subscriber = await startHttpStub();
  subscriber.expectOnce('POST', '/hooks', () => ({ status: 503 }));
  subscriber.expectOnce('POST', '/hooks', ({ json }) => {
    expect(json).toEqual({ type: 'order.paid' });
  });

  sendWebhook(`${subscriber.url}/hooks`, { type: 'order.paid' });

  await subscriber.verify();
});
