import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { assertReceiveAll, createMailbox } from 'expect-eventually';

/** Sends each client the prices as server-sent events. A blank line ends an event. */
async function startFeed(prices: number[]) {
  const server = createServer((request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const price of prices) response.write(`data: ${price}\n\n`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

test('the feed sends each price as one event', async () => {
  const feed = await startFeed([4, 6]);
  try {
    const response = await fetch(feed.url);
    const lines = createMailbox<string>();
    lines.pipe(response.body!, { lines: true, close: true });

    await assertReceiveAll(lines, ['data: 4', '', 'data: 6', ''], { exact: true });
  } finally {
    feed.server.close().closeAllConnections();
  }
});
