import { EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { assertReceive, createMailbox } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

/** Stands in for Redis. It hands each job back after its delay, on a clock that the test cannot see or fake. */
const SERVER = `
  const { parentPort } = require('node:worker_threads');
  parentPort.on('message', (job) => setTimeout(() => parentPort.postMessage(job), job.delay));
`;

let server: Worker;
beforeEach(async () => void (await once((server = new Worker(SERVER, { eval: true })), 'online')));
afterEach(async () => void (await server.terminate()));

/** Posts each job. After a 5xx it asks the server for a retry, up to three tries in all, and then emits "failed". */
function startSender(url: string, { backOff }: { backOff: number }) {
  const sender = new EventEmitter();
  server.on('message', async ({ tries }) => {
    const { ok } = await fetch(url, { method: 'POST' });
    if (ok) return;
    if (tries < 3) server.postMessage({ tries: tries + 1, delay: backOff * 2 ** (tries - 1) });
    else sender.emit('failed');
  });
  return Object.assign(sender, { add: () => server.postMessage({ tries: 1, delay: 0 }) });
}

test('the sender backs off, and gives up after three tries', async () => {
  const subscriber = await startHttpStub();
  subscriber.expect('POST', '/hooks', { status: 503 }, { times: 3 });
  const sender = startSender(`${subscriber.url}/hooks`, { backOff: 500 });
  const failed = createMailbox();
  failed.listen(sender, 'failed');

  const tries = [0, 500, 1500].map((due) =>
    assertReceive(subscriber.arrivals, expect.anything(), { notBefore: due, timeout: due + 1000 }),
  );
  sender.add();

  await Promise.all(tries);
  await assertReceive(failed); // the server has no retry left
  await subscriber.verify();
});
