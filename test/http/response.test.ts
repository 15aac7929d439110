import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import { gzipSync } from 'node:zlib';
import nodeFetch from 'node-fetch';
import * as whatwg from 'whatwg-fetch';
import { configure } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub()));

/** Hangs up as soon as the response has ended. */
async function call(options = {}) {
  const [response] = await once(request(stub.url, { agent: false, ...options }).end(), 'response');
  return Object.assign(response, { body: Buffer.concat(await response.toArray()) });
}

describe('the status text of a Response', () => {
  test.each([false, true])('reaches the client, with cors %s', async (cors) => {
    stub = await startHttpStub({ cors });
    stub.expectOnce('GET', '/', () => new Response('no', { status: 401, statusText: 'Token Expired' }));
    expect((await call({ headers: { origin: 'http://localhost' } })).statusMessage).toBe('Token Expired');
  });

  test('is the usual one if it has none', async () => {
    stub.expectOnce('GET', '/', () => new Response(null, { status: 404 }));
    expect((await call()).statusMessage).toBe('Not Found');
  });

  test('is passed on from fetch in any script', async () => {
    const statusText = Buffer.from('Нет').toString('latin1');
    stub.expect('GET', '/origin', () => new Response(null, { status: 404, statusText }));
    stub.expectOnce('GET', '/', () => fetch(`${stub.url}/origin`));
    expect((await call()).statusMessage).toBe(statusText);
  });

  test("is not kept for the stub's own complaint", async () => {
    const arrayBuffer = () => Promise.reject(new Error('unreadable'));
    stub.allow('GET', '/', () => Object.assign(new whatwg.Response('', { statusText: 'Fine' }), { arrayBuffer }));
    expect((await call()).statusMessage).toBe('Internal Server Error');
    await expect(stub.verify()).rejects.toThrow('unreadable');
  });
});

describe('the headers of one connection', () => {
  const headers = { connection: 'close, X-Hop', 'x-hop': '1', 'keep-alive': 'timeout=1', upgrade: 'h2c', 'x-id': '7' };

  test('are not passed on from fetch', async () => {
    stub.expectOnce('GET', '/origin', () => ({ headers }));
    stub.expectOnce('GET', '/', () => fetch(`${stub.url}/origin`));
    const passedOn = (await call({ headers: { connection: 'keep-alive' } })).headers;
    expect(passedOn).toEqual({
      connection: 'keep-alive',
      'x-id': '7',
      date: expect.any(String),
      'content-length': '0',
    });
  });

  test('do not frame the body for a client that knows no chunks', async () => {
    stub.expectOnce('GET', '/origin', () => new Response('tea'));
    stub.expectOnce('GET', '/', () => fetch(`${stub.url}/origin`));
    const client = connect(stub.port, '127.0.0.1');
    client.write('GET / HTTP/1.0\r\n\r\n');
    expect(String(Buffer.concat(await client.toArray()))).toMatch(/\r\n\r\ntea$/);
  });

  test('are kept on a Response that the handler made', async () => {
    stub.expectOnce('GET', '/', () => new Response(null, { status: 426, headers }));
    expect((await call()).headers).toMatchObject(headers);
  });
});

describe.each([
  ['whatwg-fetch', whatwg.Response],
  ['node-fetch', nodeFetch.Response],
])('a Response of %s', (_, Polyfill) => {
  test.each([
    ['text', 'né'],
    ['bytes', Buffer.from([0, 255, 200])],
    ['nothing', null],
  ])('is sent with %s as its body', async (_, body) => {
    stub.expectOnce('GET', '/', () => new Polyfill(body, { status: 201, headers: { 'X-Id': '7' } }));
    const response = await call();
    expect([response.statusCode, response.headers['x-id'], response.body]).toEqual([201, '7', Buffer.from(body ?? '')]);
  });
});

test('a Response that node-fetch has fetched and decoded is passed on', async () => {
  stub.expectOnce('GET', '/origin', () => ({ headers: { 'content-encoding': 'gzip' }, body: gzipSync('tea') }));
  stub.expectOnce('GET', '/', () => nodeFetch(`${stub.url}/origin`));
  expect(await (await fetch(stub.url)).text()).toBe('tea');
});

test.each([
  ['Node', Response],
  ['node-fetch', nodeFetch.Response],
])('a Response of %s sets each of its cookies', async (_, Kind) => {
  const cookies = ['a=1', 'b=2'];
  stub.expectOnce('GET', '/', () => new Kind('', { headers: cookies.map((cookie) => ['set-cookie', cookie]) }));
  expect((await call()).headers['set-cookie']).toEqual(cookies);
});

describe('a HEAD that is answered with a stream that never ends', () => {
  test('is answered in full, and the stream is cancelled', async () => {
    const cancel = mocks.fn();
    stub.expectOnce(
      'HEAD',
      '/',
      () => new Response(new ReadableStream({ cancel }), { headers: { 'content-length': '9' } }),
    );
    expect((await call({ method: 'HEAD' })).headers['content-length']).toBe('9');
    await stub.verify();
    expect([cancel.mock.calls.length, stub.requests.messages[0].signal.aborted]).toEqual([1, false]);
  });

  test("is answered in full if the stream is Node's", async () => {
    stub.expectOnce('HEAD', '/', () => new nodeFetch.Response(new PassThrough()));
    expect((await call({ method: 'HEAD' })).statusCode).toBe(200);
    await stub.verify();
  });
});
