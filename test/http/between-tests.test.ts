import { like, refuteReceived } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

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
});
