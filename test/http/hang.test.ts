import { request } from 'node:http';
import { assertReceive, configure } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks, reportOf } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s', duration: 0 }));

let stub;
beforeEach(async () => void (stub = await startHttpStub()));
afterEach(() => void mocks.useRealTimers());

/** Resolves once the request hangs, with the function by which its client gives up. */
async function hang() {
  const client = request(stub.url, { agent: false }).on('error', () => {});
  client.end();
  await assertReceive(stub.arrivals);
  return () => client.destroy();
}

test('a client that gives up twice and then succeeds is counted', async () => {
  stub.expect('GET', '/', 'hang', { times: 2 });
  stub.expectOnce('GET', '/', { status: 201 });
  for (let i = 0; i < 2; i++) (await hang())();
  expect((await fetch(stub.url)).status).toBe(201);
  await stub.verify();
});

test('the request reaches "requests" when its client gives up, with its signal aborted', async () => {
  stub.allow('GET', '/', 'hang');
  const giveUp = await hang();
  expect(stub.requests.size).toBe(0);
  giveUp();
  expect((await assertReceive(stub.requests)).signal.aborted).toBe(true);
});

test('a client that never gives up leaves an expectation unmet, and troubles no allow', async () => {
  stub.allow('GET', '/', 'hang');
  await hang();
  await stub.verify();
  stub.expectOnce('GET', '/', 'hang');
  await hang();
  expect(await reportOf(stub.verify({ timeout: 0 }))).toMatch(/^.*1 still hanging \(the client has not given up\)/);
});

test('at least once is met while the next try hangs', async () => {
  stub.expect('GET', '/', 'hang');
  const giveUp = await hang();
  await hang();
  giveUp();
  await expect(stub.verify()).resolves.toBeUndefined();
});

test.each(['down', 'close'])('%s() is not the client giving up', async (stop) => {
  stub.expectOnce('GET', '/', 'hang');
  await hang();
  await stub[stop]();
  expect(await reportOf(stub.verify())).toContain('a request was cut off');
});

test('a client that gives up just before close() is counted', async () => {
  stub.expectOnce('GET', '/', 'hang');
  (await hang())();
  await stub.close();
  await expect(stub.verify()).resolves.toBeUndefined();
});

test("verify moves a fake clock to the client's timeout", async () => {
  stub.expectOnce('GET', '/', 'hang');
  const giveUp = await hang();
  mocks.useFakeTimers({ now: 0 });
  setTimeout(giveUp, 10_000);
  await stub.verify();
  expect(Date.now()).toBeGreaterThanOrEqual(10_000);
});
