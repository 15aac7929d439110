import { like, refuteReceived, waitUntil } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { reportOf } from '../helpers/runner.js';

describe('a stub that outlives its tests', () => {
  let stub;
  const call = async () => (await fetch(`${stub.url}/hook`)).text();

  beforeAll(async () => {
    stub = await startHttpStub();
    stub.allow('GET', '/hook');
  });
  afterAll(() => stub.close());

  test.each([0, 1, 2])('starts test %d with no request of an earlier test', async () => {
    refuteReceived(stub.requests, like({ path: '/hook' }));
    await call();
    expect(stub.arrivals.size).toBe(1);
  });

  test("tells a wait of this test's problem, and of no earlier request", async () => {
    await fetch(`${stub.url}/hok`);
    const report = await reportOf(waitUntil(() => false, { timeout: 0 }));
    expect(report).toContain('Unexpected request: GET /hok');
    expect(report).not.toContain('/hook');
    await expect(stub.verify()).rejects.toThrow('/hok');
  });
});
