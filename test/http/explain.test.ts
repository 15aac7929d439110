import { assertReceive, configure, like, waitUntil } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { never, reportOf } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s', duration: 0 }));

let stub;
beforeEach(async () => void (stub = await startHttpStub()));

const post = (path, body) => fetch(stub.url + path, { method: 'POST', body });

async function failAnotherWait(wait = () => waitUntil(() => false, { timeout: 0 })) {
  const report = await reportOf(wait());
  stub.reset();
  return report;
}

describe('the failure of another wait', () => {
  test("begins with the stub's problem", async () => {
    stub.allow('POST', '/charges');
    await post('/charge');
    expect(await failAnotherWait()).toMatch(/^.*\n\nThe HTTP stub at http:.*\n +Problems:\n +Unexpected .* \/charge\n/);
  });

  test('leaves that problem to fail verification', async () => {
    await post('/charge');
    await reportOf(waitUntil(() => false, { timeout: 0 }));
    expect((await reportOf(stub.verify())).match(/Problems:/g)).toHaveLength(1);
  });

  test('shows an unmet route against the request that was nearest', async () => {
    stub.allow('POST', '/');
    stub.expectOnce('POST', '/', undefined, { when: like({ json: { cents: 500 } }) });
    await post('/', '{"cents":5}');
    expect(await failAnotherWait()).toMatch(/Not met:[^]*- +"cents": 500,\n *\+ +"cents": 5,/);
  });

  test("tells a handler's 500 from the stub's own, and shows bodies as text", async () => {
    stub.allow('POST', '/a', { status: 500 });
    await post('/a', 'tea\u001b[2J\n');
    await post('/b');
    expect(await failAnotherWait()).toMatch(/\/a → 500 {2}Body: tea\\u001b\[2J\\n\n.*\/b → 500 \(the stub's own\)/);
  });

  test('shows that a request is missing from "requests" because its handler hangs', async () => {
    stub.allow('POST', '/', never);
    post('/').catch(() => {});
    await assertReceive(stub.arrivals);
    const receive = () => assertReceive(stub.requests, expect.anything(), { timeout: 0 });
    expect(await failAnotherWait(receive)).toContain('POST / → not answered yet');
  });

  test('shows a back-off that is still running', async () => {
    stub.expect('POST', '/', { status: 503 }, { times: 2 });
    await post('/');
    const retry = setTimeout(() => post('/'), 60_000);
    const report = await failAnotherWait().finally(() => clearTimeout(retry));
    expect(report).toMatch(/→ 503\n.*\(now\)\n.*\(a timer is due/);
  });

  test('says that the stub is down', async () => {
    await stub.down();
    expect(await failAnotherWait()).toContain('is not listening');
  });

  test('says nothing of a stub with which all is well', async () => {
    stub.expectOnce('POST', '/');
    await post('/');
    await assertReceive(stub.requests);
    expect(await failAnotherWait()).not.toContain('stub');
  });

  test('lists the latest requests', async () => {
    stub.allow('POST', '/:n', { status: 503 });
    for (let n = 1; n <= 23; n++) await post(`/${n}`);
    expect(await failAnotherWait()).toMatch(/… 3 earlier\n +\+0ms +POST \/4 → 503[^]*POST \/23 → 503\n.*\(now\)/);
  });
});

test('the first line of a timeout names the route, as text', async () => {
  stub.expectOnce('POST', '/$&\u001b');
  const [line] = (await reportOf(stub.verify({ timeout: 0 }))).split('\n');
  expect(line).toContain('. POST /$&\\u001b: expected exactly 1 request, got 0');
});
