import { once } from 'node:events';
import { connect } from 'node:net';
import { assertReceive, configure } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { isRealWorkPending } from '../../src/fake-time/real-work.js';

afterAll(configure({ timeout: '20s' }));

// Whatever real timers the runner has, only sockets are of interest here.
const isPending = () => isRealWorkPending({ realTimers: Infinity });

test('a connection is pending work only while a request is under way on it', async () => {
  const stub = await startHttpStub();
  let answer;
  stub.allow('GET', '/', () => new Promise((resolve) => (answer = resolve)));
  const client = connect(stub.port, '127.0.0.1').on('error', () => {});
  await once(client.resume(), 'connect');
  for (let round = 0; round < 2; round++) {
    await expect(isPending).toEventually(false);
    client.write('GET / HTTP/1.1\r\n');
    await expect(isPending).toConsistently(true, { duration: 20 });
    client.write('\r\n');
    await assertReceive(stub.arrivals);
    await expect(isPending).toConsistently(true, { duration: 20 });
    answer();
  }
  await expect(isPending).toEventually(false);
});
