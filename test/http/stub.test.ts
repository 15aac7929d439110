import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { assertReceive, configure, createMailbox, like, tryWait } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks, never, rejectionOf, reportOf, throwing } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub({ maxBodySize: 100_000 })));

const call = (path, init = {}) => fetch(stub.url + path, init);
const post = (path, body) => call(path, { method: 'POST', body });
const textOf = async (path) => (await call(path)).text();

/** Sends the path as it is, and the body in chunks. */
async function rawCall(options, chunks = []) {
  const outgoing = request({ host: '127.0.0.1', port: stub.port, agent: false, ...options });
  for (const chunk of chunks) outgoing.write(chunk);
  const [response] = await once(outgoing.end(), 'response');
  return { status: response.statusCode, body: Buffer.concat(await response.toArray()), outgoing };
}

describe('a handler', () => {
  test('gets the whole request, and so does the mailbox', async () => {
    const handler = mocks.fn();
    stub.expectOnce('post', '/users/:id/files/*rest', handler);
    const path = '/users/Zo%C3%AB%2F1/files/a/b%20c';
    await call(`${path}?tag=a&tag=b&q=x+y`, { method: 'POST', headers: { 'X-Key': 'k' }, body: '{"n":"é"}' });
    const expected = {
      method: 'POST',
      path,
      params: { id: 'Zoë/1', rest: 'a/b c' },
      query: { tag: ['a', 'b'], q: 'x y' },
      headers: like({ 'x-key': 'k' }),
      body: Buffer.from('{"n":"é"}'),
      text: '{"n":"é"}',
      json: { n: 'é' },
    };
    expect(handler.mock.calls).toEqual([[expected]]);
    await assertReceive(stub.requests, expected);
  });

  test.each([
    ['nothing', undefined, [200, null, '']],
    ['an assertion', 'expect', [200, null, '']],
    ['JSON', { status: 201, json: { id: 1 } }, [201, 'application/json', '{"id":1}']],
    ['JSON null', { json: null }, [200, 'application/json', 'null']],
    ['text', { body: '<b>', headers: { 'Content-Type': 'text/html' } }, [200, 'text/html', '<b>']],
    ['a Response', Response.json([1], { status: 404 }), [404, 'application/json', '[1]']],
    ['an empty Response', new Response(null, { status: 204 }), [204, null, '']],
  ])('may return %s', async (_, reply, expected) => {
    stub.expectOnce('GET', '/', async () => (reply === 'expect' ? expect(1).toBe(1) : reply));
    const response = await call('/');
    expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual(expected);
  });

  test.each([
    ['gzip', gzipSync, undefined],
    ['br', brotliCompressSync, undefined],
    ['unknown', Buffer.from, 'unknown'],
  ])('may pass on a Response that it fetched in the encoding %s', async (encoding, encode, passedOn) => {
    const text = 'tea '.repeat(100);
    const headers = { 'content-encoding': encoding, 'content-length': encode(text).length };
    stub.expectOnce('GET', '/origin', () => ({ headers, body: encode(text) }));
    stub.expectOnce('GET', '/', () => call('/origin'));
    const response = await call('/');
    expect([response.headers.get('content-encoding') ?? undefined, await response.text()]).toEqual([passedOn, text]);
  });

  test('may pass on a Response in zstd, whether or not this Node decodes it', async () => {
    const body = Buffer.from('28b52ffd2003190000746561', 'hex');
    const headers = { 'content-encoding': 'zstd', 'content-length': body.length };
    stub.expect('GET', '/origin', () => ({ headers, body }));
    stub.expectOnce('GET', '/', () => call('/origin'));
    const isDecoded = (await textOf('/origin')) === 'tea';
    const response = await call('/');
    const passedOn = [response.headers.get('content-encoding'), Buffer.from(await response.arrayBuffer())];
    expect(passedOn).toEqual(isDecoded ? [null, Buffer.from('tea')] : ['zstd', body]);
  });

  test('may return a Response that it compressed itself', async () => {
    stub.expectOnce('GET', '/', () => new Response(gzipSync('tea'), { headers: { 'content-encoding': 'gzip' } }));
    expect(await textOf('/')).toBe('tea');
  });

  test('sends the headers of a stream before its first chunk', async () => {
    let stream;
    const body = new ReadableStream({ start: (controller) => void (stream = controller) });
    stub.expectOnce('GET', '/', () => new Response(body, { headers: { 'content-type': 'text/event-stream' } }));
    const response = await call('/');
    expect(response.headers.get('content-type')).toBe('text/event-stream');
    stream.enqueue(Buffer.from('data: 1\n\n'));
    stream.close();
    expect(await response.text()).toBe('data: 1\n\n');
  });

  test('echoes a chunked binary body', async () => {
    stub.expectOnce('PUT', '/', ({ body, headers }) => ({ body, status: headers['transfer-encoding'] ? 200 : 400 }));
    const chunks = [Buffer.from([0, 255, 254]), Buffer.alloc(70_000, 200)];
    const { status, body } = await rawCall({ method: 'PUT' }, chunks);
    expect([status, body.equals(Buffer.concat(chunks))]).toEqual([200, true]);
  });

  test.each([
    ['throws', throwing(new Error('no fixture')), 'no fixture'],
    ['fails an assertion', async ({ text }) => expect(text).toBe('other'), 'other'],
    ['reads invalid JSON', ({ json }) => ({ json }), "The request's body is not valid JSON"],
    ['returns its JSON bare', () => ({ id: 1 }), "A handler's result must be { status?"],
    ['returns an object as the body', () => ({ body: {} }), 'for anything else use "json"'],
    ['returns a bad status', () => ({ status: 99 }), 'The "status" of a reply must be a whole number, from 200'],
  ])('that %s gets 500 and fails verification at once', async (_, handler, message) => {
    stub.allow('POST', '/', handler);
    expect((await post('/', '{oops')).status).toBe(500);
    const report = await reportOf(stub.verify({ timeout: Infinity }));
    expect(report).toContain('The handler for POST / threw:');
    expect(report).toContain(message);
  });

  test('that does not read invalid JSON is not troubled by it', async () => {
    stub.expectOnce('POST', '/', ({ text }) => ({ body: text }));
    expect(await (await post('/', '{oops')).text()).toBe('{oops');
    await assertReceive(stub.requests, like({ text: '{oops', json: undefined }));
  });

  test('may drop the connection, which meets its expectation', async () => {
    stub.expectOnce('GET', '/', () => Response.error());
    stub.expectOnce('GET', '/');
    expect((await rejectionOf(rawCall({}))).code).toBe('ECONNRESET');
    expect(await reportOf(stub.verify({ timeout: 0 }))).toContain('GET / → dropped');
    expect((await rawCall({})).status).toBe(200);
    await stub.verify();
    expect(stub.requests.messages.map(({ signal }) => signal.aborted)).toEqual([false, false]);
  });

  test('may be a deferred, whose calls the test answers in any order', async () => {
    const calls = createMailbox();
    stub.expect('GET', '/:query', calls.deferred(), { times: 2 });
    const [slow, quick] = [textOf('/a'), textOf('/ab')];
    const first = await assertReceive(calls, like({ args: [{ params: { query: 'a' } }] }));
    const second = await assertReceive(calls, like({ args: [{ params: { query: 'ab' } }] }));
    second.resolve({ body: 'new' });
    expect(await quick).toBe('new');
    expect(await reportOf(stub.verify({ timeout: 0 }))).toContain('1 still unanswered');
    first.resolve(new Response('stale'));
    expect(await slow).toBe('stale');
  });

  test('that is a deferred fails verification when it is rejected, and not when it is left', async () => {
    const calls = createMailbox();
    stub.allow('GET', '/', calls.deferred());
    const rejected = call('/');
    (await assertReceive(calls)).reject(new Error('no fixture'));
    expect((await rejected).status).toBe(500);
    await expect(stub.verify()).rejects.toThrow('no fixture');
    const left = rejectionOf(call('/'));
    const { args } = await assertReceive(calls);
    await stub.close();
    await left;
    expect(args[0].signal.aborted).toBe(true);
  });

  test('that hangs is named, and does not keep the stub open', async () => {
    const calls = createMailbox();
    stub.expectOnce('GET', '/', () => (calls.send(), never()));
    const response = rejectionOf(call('/'));
    await assertReceive(calls);
    expect(await reportOf(stub.verify({ timeout: 10 }))).toContain('got 1, 1 still unanswered');
    await stub.close();
    await response;
  });
});

describe('arrivals', () => {
  test('has a request before it is answered, and an unexpected one', async () => {
    const release = createMailbox();
    stub.expectOnce('POST', '/slow', async () => void (await assertReceive(release)));
    const response = post('/slow', '[1]');
    const arrived = await assertReceive(stub.arrivals, like({ json: [1] }));
    expect(stub.requests.size).toBe(0);
    release.send();
    await response;
    expect(await assertReceive(stub.requests)).toBe(arrived);
    await call('/other');
    await assertReceive(stub.arrivals, like({ path: '/other' }));
    await stub.close();
    expect(arrived.signal.aborted).toBe(false);
    await expect(stub.verify()).rejects.toThrow('Unexpected request');
    await expect(assertReceive(stub.arrivals)).rejects.toThrow('the stub is closed');
  });

  test.each([
    ['hangs', never],
    ['streams', () => new Response(new ReadableStream({ start: (it) => it.enqueue(Buffer.from('a')) }))],
    ['sleeps on the signal', ({ signal }) => sleep(60_000, undefined, { signal })],
    ['throws its reason', ({ signal }) => once(signal, 'abort').then(() => signal.throwIfAborted())],
  ])('has a signal that aborts when the client leaves a handler that %s', async (_, handler) => {
    stub.allow('POST', '/', handler);
    const client = connect(stub.port, '127.0.0.1');
    client.write('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1\r\n\r\n{');
    const { signal } = await assertReceive(stub.arrivals);
    expect(signal.aborted).toBe(false);
    client.destroy();
    await expect(() => signal.aborted).toEventually(true);
    await stub.verify({ delay: 1 });
  });

  test('prints a request by its method, path and body, and compares by its fields', async () => {
    stub.allow('POST', '/events');
    await post('/events?x=1', '{"n":1}');
    await post('/events');
    const requests = stub.arrivals.messages;
    const printed = requests.map((request) => request[Symbol.for('expect-eventually.print')]());
    expect(printed).toEqual(['POST /events?x=1 {"n":1}', 'POST /events']);
    expect(requests[0]).toStrictEqual(Object.fromEntries(Object.entries(requests[0])));
  });
});

describe('a body that is read on demand', () => {
  test('behaves as plain data', async () => {
    stub.expectOnce('POST', '/');
    await post('/', '{"n":1}');
    const request = await assertReceive(stub.requests);
    expect(request.json).toBe(request.json);
    expect(structuredClone(request)).toMatchObject({ text: '{"n":1}', json: { n: 1 } });
    expect(inspect(request)).toContain('json: { n: 1 }');
    request.json = 2;
    expect({ ...request }.json).toBe(2);
  });

  test('reaches the mailboxes as it was sent, whatever its handler changes', async () => {
    stub.expectOnce('POST', '/', (request) => {
      delete request.json.pin;
      delete request.query.key;
      return { json: request.json };
    });
    expect(await (await post('/?key=k', '{"pin":1}')).json()).toEqual({});
    for (const mailbox of [stub.arrivals, stub.requests]) {
      expect(await assertReceive(mailbox)).toMatchObject({ json: { pin: 1 }, query: { key: 'k' } });
    }
  });

  test('is let go of after 8 MiB of later bodies, and parsed again', async () => {
    stub = await startHttpStub();
    stub.allow('POST', '/');
    for (const n of [0, 1, 2, 3]) await post('/', JSON.stringify({ n }).padEnd(3_000_000));
    const { messages } = stub.arrivals;
    const parsed = messages.map(({ json }) => json);
    expect(messages[3].json).toBe(parsed[3]);
    expect(messages[0].json).not.toBe(parsed[0]);
    expect(messages.map(({ json }) => json.n)).toEqual([0, 1, 2, 3]);
  });
});

describe('an encoded body', () => {
  const postAs = (encoding, body) => call('/', { method: 'POST', headers: { 'content-encoding': encoding }, body });

  describe.each([
    ['gzip', gzipSync],
    ['X-Gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
    ['gzip, identity, br', (text) => brotliCompressSync(gzipSync(text))],
  ])('in %s', (encoding, encode) => {
    test('is decoded, and kept as it was sent', async () => {
      const body = encode('{"n":"é"}');
      stub.expectOnce('POST', '/');
      await postAs(encoding, body);
      expect(await assertReceive(stub.requests)).toMatchObject({ body, text: '{"n":"é"}', json: { n: 'é' } });
    });

    test('is held to maxBodySize once decoded', async () => {
      stub.allow('POST', '/');
      expect((await postAs(encoding, encode(Buffer.alloc(100_000)))).status).toBe(200);
      expect((await postAs(encoding, encode(Buffer.alloc(100_001)))).status).toBe(413);
      await expect(stub.verify()).rejects.toThrow('past maxBodySize');
    });
  });

  test.each([
    ['in an unknown encoding', 'utf-8', 'tea'],
    ['that is empty', 'gzip', ''],
  ])('%s is left as it is', async (_, encoding, body) => {
    stub.expectOnce('POST', '/', ({ text }) => ({ body: text }));
    expect(await (await postAs(encoding, body)).text()).toBe(body);
  });

  test.each(['text', 'json'])('that does not decode fails a handler that reads %s', async (field) => {
    stub.allow('POST', '/', (request) => ({ json: request[field] }));
    expect((await postAs('gzip', '{"n":1}')).status).toBe(500);
    await expect(stub.verify()).rejects.toThrow("The request's body is not valid gzip");
  });

  test('that does not decode troubles no other handler, and is never taken for JSON', async () => {
    stub.expectOnce('POST', '/', ({ body }) => ({ body }));
    expect(await (await postAs('gzip', '{"n":1}')).text()).toBe('{"n":1}');
    expect((await assertReceive(stub.requests)).json).toBeUndefined();
  });

  test('is decoded when there is no limit', async () => {
    stub = await startHttpStub({ maxBodySize: Infinity });
    stub.expectOnce('POST', '/', ({ text }) => ({ body: text }));
    expect(await (await postAs('gzip', gzipSync('tea'))).text()).toBe('tea');
  });
});

test.each([
  ['application/json; charset=iso-8859-1', Buffer.from('"Zürich"', 'latin1'), 'Zürich'],
  ['text/plain;Charset="Windows-1252"', Buffer.from([0x22, 0x80, 0x22]), '€'],
  ['text/plain; charset=utf-16le', Buffer.from('"né"', 'utf16le'), 'né'],
  ['text/plain; charset=UTF-16', Buffer.from('\uFEFF"né"', 'utf16le'), 'né'],
  ['text/plain; charset=UTF-16', Buffer.from('\uFEFF"né"', 'utf16le').swap16(), 'né'],
  ['text/plain; note="; charset=latin1"', Buffer.from('"né"'), 'né'],
  ['text/plain; charset=unknown', Buffer.from('"né"'), 'né'],
  ['no type', Buffer.from('"né"'), 'né'],
])('text and json follow the charset of %s', async (type, body, expected) => {
  stub.allow('POST', '/');
  await call('/', { method: 'POST', headers: { 'content-type': type }, body });
  expect(await assertReceive(stub.requests)).toMatchObject({ body, text: `"${expected}"`, json: expected });
});

describe('routes', () => {
  const saying = (body) => () => ({ body });

  test('queue up in order', async () => {
    stub.expect('GET', '/', saying('a'), { times: 2 });
    stub.expectOnce('GET', '/', saying('b'));
    stub.allow('GET', '/', saying('c'));
    const answers = [];
    for (let i = 0; i < 5; i++) answers.push(await textOf('/'));
    expect(answers.join('')).toBe('aabcc');
  });

  test.each(['expect', 'expectOnce', 'allow'])('from %s take a fixed reply in place of a handler', async (kind) => {
    const reply = { status: 503, headers: { 'retry-after': 1 }, json: { busy: true } };
    for (const path of ['/a', '/b']) {
      stub[kind]('GET', path, reply);
      const response = await call(path);
      expect([response.status, response.headers.get('retry-after'), await response.json()]).toEqual([
        503,
        '1',
        { busy: true },
      ]);
    }
  });

  test('prefer the most specific path, whatever its spelling', async () => {
    stub.allow('GET', '/*any', saying('any'));
    stub.allow('GET', '/users/:id', saying('id'));
    stub.allow('GET', '/users/zoë m', saying('one'));
    const paths = ['/users/1', '/users/zo%c3%ab%20%6d', '/Users/1', '/users/1/'];
    expect(await Promise.all(paths.map(textOf))).toEqual(['id', 'one', 'any', 'any']);
  });

  test.each([
    ['/admin/users', '/admin/*rest', '/*rest'],
    ['/admin/users', '/admin/*rest', '/:a/:b'],
    ['/users/me', '/users/:id', '/:kind/me'],
    ['/a/b/c', '/:a/:b/:c', '/:a/*rest'],
    ['/a/b/c', '/:a/*rest', '/*rest'],
    ['/a/b/edit', '/*rest/edit', '/*rest'],
    ['/a/b/edit', '/*rest/edit', '/*rest/:verb'],
    ['/a/b/c', '/*rest/:last', '/*rest'],
    ['/a/x/b/c', '/*before/x/*after', '/*before/*after'],
    ['/a/', '/*rest/', '/*rest'],
    ['/a.json', '/:name.json', '/:name'],
    ['/a.json', '/:name.json', '/:name.:type'],
    ['/a.json', '/:name.:type', '/:name'],
    ['/a.json', '/a.json', '/:name.json'],
    ['/a/b.json', '/*file.json', '/*file'],
    ['/v1/a', '/v:n/:name', '/:version/a'],
    ['/users', '/users', '/users{/:id}'],
    ['/users', '/users', '/users{/all}'],
    ['/users', '/users{/*rest}', '/:kind'],
    ['/users', '/users{/all}', '/users{/:id}'],
    ['/users', '/users{/:id}', '/users{/*rest}'],
    ['/users/1', '/users/:id', '/users{/:id}'],
    ['/users/1', '/users{/:id{/*rest}}', '/users/*rest'],
    ['/users/all', '/users{/all}{/:page}', '/users/:id'],
    ['/jobs/1:cancel', '/jobs/:id\\:cancel', '/jobs/:id'],
    ['/jobs:purge', '/jobs%3Apurge', '/jobs:verb'],
  ])('give %s to %s and not to %s, in either order', async (path, ...routes) => {
    for (const order of [routes, routes.toReversed()]) {
      stub.reset();
      for (const route of order) stub.allow('GET', route, saying(route));
      expect(await textOf(path)).toBe(routes[0]);
    }
  });

  test('share a queue when they differ only in the names of parameters', async () => {
    stub.expectOnce('GET', '/:a', ({ params }) => ({ json: params }));
    stub.expectOnce('GET', '/:other', ({ params }) => ({ json: params }));
    expect([await textOf('/1'), await textOf('/2')]).toEqual(['{"a":"1"}', '{"other":"2"}']);
  });

  test('can forbid a part of what a catch-all allows', async () => {
    stub.allow('GET', '/*rest');
    stub.expect('GET', '/private/*rest', undefined, { times: 0 });
    await call('/private/keys');
    await expect(stub.verify()).rejects.toThrow('GET /private/*rest expected exactly 0 requests');
  });

  test.each([
    [['GTE', '/'], 'The method must be an HTTP method'],
    [['GET', 'users'], 'The path must be text that starts with "/"'],
    [['GET', '/users?id=1'], 'has no query'],
    [['GET', '/users/:'], 'The path "/users/:" is not a valid route'],
    [['GET', '/100%'], 'Write a literal "%" as "%25"'],
    [['GET', '/', 'hangs'], "or 'hang'"],
    [['GET', '/', 503], 'The handler must be a function or { status?'],
    [['GET', '/', { id: 1 }], 'The handler must be a function or { status?'],
    [['GET', '/', [{ status: 200 }]], 'The handler must be a function or { status?'],
    [['GET', '/', Promise.resolve({ status: 200 })], 'but got a promise'],
    [['GET', '/', { status: '503' }], 'The "status" of a reply must be a whole number'],
    [['GET', '/', { body: { id: 1 } }], 'for anything else use "json"'],
    [['GET', '/', { status: 503, times: 2 }], 'Options go after the handler or the reply'],
    [['GET', '/', new Response('tea')], 'A Response can be sent only once'],
    [['GET', '/', undefined, { times: -1 }], 'Option "times" must be a whole number'],
    [['GET', '/', undefined, { time: 1 }], 'Did you mean "times"?'],
  ])('refuse %j', (args, message) => {
    expect(() => stub.expect(...args)).toThrow(message);
  });
});

describe('verify', () => {
  test('waits for the request, and for the whole of its response', async () => {
    let stream;
    const body = new ReadableStream({ start: (controller) => (stream = controller).enqueue(Buffer.from('a')) });
    stub.expect('GET', '/', () => new Response(body));
    const verified = mocks.fn();
    const verification = stub.verify().then(verified);
    const response = await call('/');
    await expect(verified).not.toEventuallyHaveBeenCalled({ timeout: 20 });
    stream.close();
    await verification;
    expect(await response.text()).toBe('a');
  });

  test('lists every problem, what is not met, and the requests seen', async () => {
    stub.expectOnce('GET', '/a');
    stub.expect('DELETE', '/b');
    const statuses = [];
    for (const path of ['/a', '/a', '/b']) statuses.push((await call(path)).status);
    await assertReceive(stub.requests, like({ path: '/b' }));
    expect(statuses).toEqual([200, 500, 500]);
    expect((await reportOf(stub.verify())).split(/\n+ *(?:\+\S+ +)?/)).toEqual([
      'stub.verify: can no longer pass: 2 problems. Surplus request: GET /a (GET /a expected exactly 1 request)',
      'Problems:',
      'Surplus request: GET /a (GET /a expected exactly 1 request)',
      'Unexpected request: GET /b',
      'Not met:',
      'DELETE /b: expected at least 1 request, got 0',
      'Requests seen:',
      'GET /a → 200',
      "GET /a → 500 (the stub's own)",
      "GET /b → 500 (the stub's own)",
      '(now)',
    ]);
  });

  test('times out when no request comes', async () => {
    stub.expect('GET', '/');
    expect((await tryWait(stub.verify({ timeout: 10 }))).error.message).toContain('No request was seen.');
  });

  test('counts every one of 1,000 requests at once', async () => {
    stub.expect('GET', '/:n', undefined, { times: 1000 });
    await Promise.all(Array.from({ length: 1000 }, (_, n) => rawCall({ path: `/${n}` })));
    await stub.verify();
    expect(new Set(stub.requests.messages.map(({ params }) => params.n)).size).toBe(1000);
  });

  test('works with fake timers on, also for a handler that sleeps on them', async () => {
    mocks.useFakeTimers();
    try {
      stub.expectOnce('GET', '/', () => new Promise((resolve) => setTimeout(resolve, 15_000)));
      const response = rawCall({});
      await stub.verify();
      expect((await response).status).toBe(200);
    } finally {
      mocks.useRealTimers();
    }
  });
});

test('a repeated header keeps all its values, among any number of others', async () => {
  stub.allow('GET', '/');
  const head = `GET / HTTP/1.1\r\n${'a: 1\r\n'.repeat(2100)}Authorization: old\r\nAuthorization: new\r\n\r\n`;
  await connect(stub.port, '127.0.0.1').end(head).toArray();
  expect((await assertReceive(stub.arrivals)).headers.authorization).toBe('old, new');
});

test('an escape that is not UTF-8 is routed by its byte', async () => {
  stub.allow('GET', '/caf%E9', { body: 'exact' });
  stub.allow('GET', '/:name', ({ params }) => ({ body: params.name }));
  expect(await Promise.all(['/caf%e9', '/caf%E8', '/café'].map(textOf))).toEqual(['exact', 'caf\uFFFD', 'café']);
});

describe('a bad client', () => {
  test('with a bad escape gets 400 and fails verification', async () => {
    stub.allow('GET', '/:name');
    expect((await rawCall({ path: '/%E0%A4%A' })).status).toBe(400);
    await expect(stub.verify()).rejects.toThrow('GET /%E0%A4%A has a bad percent-escape');
  });

  test('with a body over the limit gets 413 and fails verification', async () => {
    stub.allow('POST', '/');
    expect((await post('/', Buffer.alloc(100_000))).status).toBe(200);
    expect((await post('/', Buffer.alloc(100_001))).status).toBe(413);
    await expect(stub.verify()).rejects.toThrow('past maxBodySize (100000 bytes)');
  });

  test.each([20_000, 500_000])('with %d bytes of headers gets 431 and fails verification once', async (size) => {
    stub.expect('GET', '/secret', undefined, { times: 0 });
    expect((await rawCall({ path: '/secret', headers: { cookie: 'x'.repeat(size) } })).status).toBe(431);
    expect(await reportOf(stub.verify())).toMatch(/1 problem. Headers too large: /);
  });

  test.each([
    ['no Host', 'GET /secret HTTP/1.1', 'Surplus request: GET /secret'],
    ['an unknown Expect', 'GET /secret HTTP/1.1\r\nHost: a\r\nExpect: much', 'Surplus request: GET /secret'],
    ['CONNECT', 'CONNECT /secret HTTP/1.1\r\nHost: a', 'Unexpected request: CONNECT /secret'],
  ])('with %s is not turned away unseen', async (_, head, problem) => {
    stub.expect('GET', '/secret', undefined, { times: 0 });
    await connect(stub.port, '127.0.0.1').end(`${head}\r\n\r\n`).toArray();
    await expect(stub.verify()).rejects.toThrow(problem);
  });

  test.each([
    ['a method in lower case', 'patch /user HTTP/1.1', /patch \/user \(.*Invalid method.*in capitals/],
    ['a method that Node lacks', 'BAN /cache HTTP/1.1', /BAN \/cache \(.*Invalid method.*\)\.\n/],
    ['a space in its path', 'GET /a b HTTP/1.1', /GET \/a b \(/],
    ['a control code in its path', 'GET /\x1b[2J HTTP/1.1', /GET \/\\u001b\[2J \(/],
    ['a bad header', 'GET /a HTTP/1.1\r\nX Key: 1', /GET \/a \(.*header/],
    ['TLS', '\x16\x03\x01', /a request .*It is TLS/],
    ['no HTTP', 'hello', /a request \(/],
  ])('with %s gets 400 and fails verification', async (_, head, problem) => {
    const reply = await connect(stub.port, '127.0.0.1').end(`${head}\r\n\r\n`).toArray();
    expect(String(reply)).toMatch(/^HTTP\/1.1 400/);
    expect(await reportOf(stub.verify())).toMatch(problem);
  });

  test('that hangs up in mid-body fails an exact expectation', async () => {
    const handler = mocks.fn();
    stub.expectOnce('POST', '/', handler);
    connect(stub.port, '127.0.0.1').end('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 10\r\n\r\nabc').resume();
    expect(await reportOf(stub.verify())).toMatch(/a request was cut off[^]*the client hung up/);
    expect(handler).not.toHaveBeenCalled();
  });

  test('that hangs up before the response can be made up for', async () => {
    const controller = new AbortController();
    stub.expect('GET', '/:n', ({ params }) => (params.n === '1' ? (controller.abort(), never()) : undefined));
    await rejectionOf(call('/1', { signal: controller.signal }));
    await call('/2');
    await stub.verify();
    expect(stub.requests.messages).toEqual([like({ path: '/2' })]);
  });
});

describe('the server', () => {
  test('keeps connections alive, and closes them with itself', async () => {
    const agent = new Agent({ keepAlive: true });
    stub.expect('GET', '/', undefined, { times: 2 });
    await rawCall({ agent });
    expect((await rawCall({ agent })).outgoing.reusedSocket).toBe(true);
    await stub.close();
    await expect(() => Object.keys(agent.freeSockets)).toEventually([]);
    expect(() => stub.allow('GET', '/')).toThrow('The HTTP stub is closed');
  });

  test('refuses connections while it is down, and comes up on the same port', async () => {
    stub.expectOnce('GET', '/');
    const { url } = stub;
    await stub.down();
    expect((await rejectionOf(rawCall({}))).code).toBe('ECONNREFUSED');
    await stub.up();
    expect([(await rawCall({})).status, stub.url]).toEqual([200, url]);
  });

  describe.each([
    ['http.get', (agent) => rawCall({ agent })],
    ['fetch', () => call('/').catch(({ cause }) => Promise.reject(cause))],
  ])('leaves %s no dead keep-alive socket', (_, get) => {
    let agent;
    beforeEach(() => void (agent = new Agent({ keepAlive: true })));

    test('after down() and up()', async () => {
      stub.allow('GET', '/');
      await Promise.all([get(agent), get(agent)]);
      await stub.down();
      expect((await rejectionOf(get(agent))).code).toBe('ECONNREFUSED');
      for (let i = 0; i < 3; i++) {
        await stub.up();
        expect((await get(agent)).status).toBe(200);
        await stub.down();
      }
    });

    test('for the next stub on its port', async () => {
      for (let i = 0; i < 4; i++) {
        await stub.close();
        stub = await startHttpStub({ port: stub.port });
        stub.allow('GET', '/');
        expect((await get(agent)).status).toBe(200);
      }
    });
  });

  test('forgets routes and problems on reset', async () => {
    stub.expect('GET', '/a');
    await call('/b');
    stub.reset();
    await stub.verify({ timeout: 0 });
  });

  test('stops at the end of an await using', async () => {
    let port;
    {
      await using other = await startHttpStub();
      port = other.port;
    }
    expect((await rejectionOf(rawCall({ port }))).code).toBe('ECONNREFUSED');
  });

  test('names a port that is in use, and a bad option', async () => {
    await expect(startHttpStub({ port: stub.port })).rejects.toThrow(`port ${stub.port}: it is in use`);
    await expect(startHttpStub({ port: 70_000 })).rejects.toThrow('"port" must be a whole number, from 0 to 65535');
  });
});
