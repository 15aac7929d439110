import { configure, like, refuteReceived } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

describe.each([
  [true, [1, 0, 0]],
  [false, [1, 2, 3]],
])('a stub that outlives its tests, with strict %s', (strict, expected) => {
  const sizes = [];
  let stub, undo;
  const call = async () => (await fetch(`${stub.url}/hook`)).text();

  beforeAll(async () => {
    undo = configure({ strict });
    stub = await startHttpStub();
    stub.allow('GET', '/hook');
    await call();
  });
  afterAll(() => (undo(), stub.close()));

  test.each([0, 1, 2])('starts test %d with the right requests', async (index) => {
    sizes.push(stub.arrivals.size);
    if (strict && index > 0) refuteReceived(stub.requests, like({ path: '/hook' }));
    await call();
    expect(sizes).toEqual(expected.slice(0, index + 1));
  });
});
