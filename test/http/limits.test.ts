import { configure, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub()));

const post = async (path = '/', body = '') => (await fetch(stub.url + path, { method: 'POST', body })).status;
const forbid = (options = {}) => stub.expect('POST', '/', undefined, { times: 0, ...options });

describe('times: 0', () => {
  test.each(['allow', 'expect'])('overrules an earlier %s, and is overruled by a later one', async (kind) => {
    stub[kind]('POST', '/');
    await post();
    forbid();
    expect(await post()).toBe(500);
    stub[kind]('POST', '/');
    expect([await post(), await post()]).toEqual([200, 200]);
    await expect(stub.verify()).rejects.toThrow('Surplus request: POST / (POST / expected exactly 0 requests)');
  });

  test('forbids only what its "when" matches', async () => {
    stub.allow('POST', '/');
    forbid({ when: like({ text: 'refund' }) });
    expect([await post('/', 'charge'), await post('/', 'refund')]).toEqual([200, 500]);
    stub.reset();
  });

  test('leaves an expectation its request, and a more specific path its own', async () => {
    stub.allow('POST', '/health');
    stub.expectOnce('POST', '/:name');
    stub.expect('POST', '/:name', undefined, { times: 0 });
    expect([await post('/health'), await post('/a'), await post('/a')]).toEqual([200, 200, 500]);
    stub.reset();
  });
});
