// Needs --expose-gc, and takes the name of one use. Prints its figures as JSON.
import { assertReceive, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

const COUNT = 2000;
const items = JSON.stringify(Array.from({ length: 3400 }, (_, id) => ({ id, name: `tea ${id}` })));
const bodyOf = (n) => `{"n":${n},"items":${items}}`.padEnd(100_000);

const { handler, pattern = () => true } = {
  unread: {},
  handler: { handler: ({ json }) => ({ json: json.n }) },
  receive: { pattern: like({ json: { n: COUNT - 1 } }) },
}[process.argv[2]];

const stub = await startHttpStub();
stub.expect('POST', '/', handler, { times: COUNT });
for (let n = 0; n < COUNT; n++) await (await fetch(stub.url, { method: 'POST', body: bodyOf(n) })).arrayBuffer();
await assertReceive(stub.requests, pattern, { timeout: '1m' });

// A collection frees buffers in the background, and the next one waits for that.
globalThis.gc();
globalThis.gc();
const { heapUsed, arrayBuffers } = process.memoryUsage();
await stub.verify();
await stub.close();
console.log(JSON.stringify([heapUsed / 1e6, arrayBuffers / 1e6]));
