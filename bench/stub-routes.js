// Sends one request to each of many routes while `verify` waits. Prints each use's milliseconds of CPU as JSON.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { median } from './statistics.js';

/** For the route with number `n`: its path, the path of its request, and its options. */
const USES = {
  'A path each': (n) => [`/items/${n}`, `/items/${n}`],
  'A path each, behind a parameter': (n) => [`/:shop/items/${n}`, `/tea/items/${n}`],
  'A queue on one path': () => ['/items', '/items'],
  'A `when` each, met in order': (n) => ['/items', `/items?n=${n}`, { when: like({ query: { n: String(n) } }) }],
};

async function measure(use, count) {
  const stub = await startHttpStub();
  const agent = new Agent({ keepAlive: true });
  const routes = Array.from({ length: count }, (_, n) => use(n));
  const start = process.cpuUsage();
  for (const [path, , options] of routes) stub.expectOnce('GET', path, undefined, options);
  const verified = stub.verify({ timeout: '10m', duration: 0 });
  for (const [, path] of routes) {
    const [response] = await once(request(stub.url + path, { agent }).end(), 'response');
    await response.toArray();
  }
  await verified;
  const { user, system } = process.cpuUsage(start);
  await stub.close();
  return (user + system) / 1000;
}

const rows = [];
for (const [name, use] of Object.entries(USES)) {
  const pairs = [];
  for (let round = 0; round < 3; round++) pairs.push([await measure(use, 300), await measure(use, 3000)]);
  rows.push([name, [0, 1].map((side) => median(pairs.map((pair) => pair[side])))]);
}
console.log(JSON.stringify(rows));
