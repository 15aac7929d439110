import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { startHttpStub } from 'expect-eventually/http';

/** Answers its caller at once, and asks the mail service for a receipt afterwards. */
async function startShop(mailService: string) {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    response.writeHead(202).end();
    setTimeout(() => fetch(`${mailService}/receipts`, { method: 'POST', body }).catch(() => {}), 20);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

test('an order is accepted at once, and its receipt is sent later', async () => {
  const mail = await startHttpStub();
  mail.expectOnce('POST', '/receipts', ({ json }) => {
    expect(json).toEqual({ item: 'tea' });
    return { status: 201 };
  });
  const shop = await startShop(mail.url);

  const response = await fetch(shop.url, { method: 'POST', body: JSON.stringify({ item: 'tea' }) });
  expect(response.status).toBe(202);

  await mail.verify();
  shop.server.close();
});
