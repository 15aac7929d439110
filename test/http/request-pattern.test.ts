import { assertReceive, assertReceiveAll, configure, like, refuteReceive, refuteReceived } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { reportOf } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => {
  stub = await startHttpStub();
  stub.allow('POST', '/users/:id');
});

const headers = { Authorization: 'Bearer abc', 'X-API-Key': '7', 'Set-Cookie': 'a=1' };
const BODY = '{"at":"2020","n":[1,null]}';
const post = (body = BODY) => fetch(`${stub.url}/users/zo%C3%AB?page=2&tag=a&tag=b`, { method: 'POST', headers, body });
const forbid = (when) => stub.expect('POST', '/users/:id', undefined, { times: 0, when });
const anything = expect.anything();
const whole = {
  method: 'POST',
  path: anything,
  params: anything,
  query: anything,
  headers: anything,
  body: anything,
  text: anything,
  json: anything,
};

describe.each([
  ['a header in capitals', like({ headers: { Authorization: /^Bearer/, 'X-Api-KEY': '7' } })],
  ['a header in an inner like', like({ headers: like({ Authorization: 'Bearer abc' }) })],
  ['a header in objectContaining', expect.objectContaining({ headers: expect.objectContaining({ 'X-API-Key': '7' }) })],
  ['a header of a whole request', { ...whole, headers: like({ AUTHORIZATION: expect.any(String) }) }],
  ['a header in a frozen pattern', like(Object.freeze({ headers: Object.freeze({ 'Set-Cookie': ['a=1'] }) }))],
  ['a method and a path', like({ method: /^post$/gi, path: '/users/zo%C3%AB', params: { id: 'zoë' } })],
  ['a query', like({ query: { page: /^\d$/, tag: ['a', expect.any(String)] } })],
  ['a part of a repeated name', like({ query: { tag: expect.arrayContaining(['b']) } })],
  ['a name that a whole query lacks', { ...whole, query: { page: '2', tag: ['a', 'b'], sort: undefined } }],
  ['a field that a whole JSON body lacks', { ...whole, json: { at: '2020', n: [1, null], coupon: undefined } }],
  ['a part of a path, and bytes', like({ path: expect.stringContaining('%C3'), body: Buffer.from(BODY) })],
  ['a body', like({ body: { length: 26 }, json: { at: /20/, n: [expect.any(Number), null] }, form: undefined })],
])('a pattern for %s', (_, pattern) => {
  test('matches in "when"', async () => {
    forbid(pattern);
    await post();
    await expect(stub.verify()).rejects.toThrow('Surplus request');
  });

  test('matches on the mailboxes', async () => {
    await post();
    await expect(refuteReceive(stub.arrivals, pattern)).rejects.toThrow('should never match');
    await expect(assertReceive(stub.arrivals, () => false, { failOn: pattern })).rejects.toThrow('matches failOn');
    expect((await assertReceive(stub.requests, pattern)).method).toBe('POST');
  });
});

test('a header that must be missing is seen in any case', async () => {
  await post();
  refuteReceived(stub.arrivals, like({ headers: expect.not.objectContaining({ Authorization: anything }) }));
  expect(stub.arrivals.size).toBe(1);
});

test('a pattern is not changed, and one that the test changes during its wait is seen', async () => {
  const [capitals, late] = [{ headers: { 'X-API-Key': '7' } }, { headers: { 'x-api-key': '' } }];
  const received = assertReceiveAll(stub.arrivals, [like(capitals), like(late)]);
  late.headers['x-api-key'] = '7';
  await Promise.all([post(), post(), received]);
  expect(capitals).toEqual({ headers: { 'X-API-Key': '7' } });
});

describe.each([
  [like({ method: 'post' }), 'its method must be an HTTP method in capitals'],
  [expect.objectContaining({ method: 'Post' }), 'its method must be'],
  [{ method: 'post' }, 'its method must be'],
  [like({ path: 'users' }), 'its path must be'],
  [like({ path: '/users?page=2' }), 'has no query'],
  [like({ path: '/users/zoë' }), 'its path must be percent-encoded'],
  [like({ query: { page: 2 } }), 'its query must be an object of texts'],
  [like({ query: like({ all: true }) }), 'its query must be'],
  [like({ query: { id: expect.arrayContaining([1]) } }), 'its query must be'],
  [like({ query: 'page=2' }), 'its query must be'],
  [like({ params: { id: 7 } }), 'its params must be'],
  [like({ form: { count: 1 } }), 'its form must be'],
  [like({ headers: { 'Content-Length': 0 } }), 'its headers must be'],
  [like({ headers: new Headers({ accept: 'a' }) }), 'its headers must be'],
  [like({ body: { id: 1 } }), 'match "text", "json" or "form"'],
  [like({ body: like({ id: 1 }) }), 'match "text", "json" or "form"'],
  [like({ json: { rows: [{ at: new Date(0) }] } }), 'what JSON can hold'],
  [like({ url: '/users' }), 'names "url", which a request does not have'],
  ['/users', 'must be like(…)'],
  [/users/, 'must be like(…)'],
  [like([{ path: '/users' }]), 'must be like(…)'],
])('pattern %# is refused', (pattern, message) => {
  test(`with: ${message}`, async () => {
    expect(() => forbid(pattern)).toThrow(message);
    expect(() => refuteReceived(stub.requests, pattern)).toThrow(message);
    expect(await reportOf(refuteReceive(stub.arrivals, pattern))).toContain(message);
    expect(await reportOf(assertReceive(stub.arrivals, () => true, { failOn: pattern }))).toContain(message);
  });
});

test('"when" refuses a parameter that its path does not have', () => {
  expect(() => forbid(like({ params: { userId: '7' } }))).toThrow('names the parameter "userId"');
});

test.each([[{ method: 'POST' }], [like({ body: /2020/ })], [{ headers: { Authorization: /^Bearer/ } }]])(
  '%o is a near miss',
  async (pattern) => {
    await post();
    expect(() => refuteReceived(stub.arrivals, pattern)).toThrow('nearly matches');
  },
);
