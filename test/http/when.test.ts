import assert from 'node:assert';
import { once } from 'node:events';
import { request } from 'node:http';
import { assertReceive, configure, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks, reportOf, throwing } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub({ maxBodySize: 1000 })));

const post = (body, path = '/') => fetch(stub.url + path, { method: 'POST', body });
const ask = async (op, path) => (await post(JSON.stringify({ op }), path)).text();
const saying = (body) => () => ({ body });
const whenOp = (op) => ({ when: like({ json: { op } }) });

/** Resolves once the stub has the headers of a request, whose body is the caller's to send. */
async function beginPost() {
  const client = request(stub.url, { method: 'POST', agent: false, headers: { expect: '100-continue' } });
  await once(
    client.on('error', () => {}),
    'continue',
  );
  return client;
}

async function finish(client, op) {
  const [response] = await once(client.end(JSON.stringify({ op })), 'response');
  return String(await response.toArray());
}

describe('a route with "when"', () => {
  test.each(['expect', 'expectOnce', 'allow'])('from %s takes only what matches, in any order', async (kind) => {
    for (const op of ['user', 'cart']) stub[kind]('POST', '/', saying(op), whenOp(op));
    expect([await ask('cart'), await ask('user')]).toEqual(['cart', 'user']);
  });

  test('queues up with the other routes that match', async () => {
    stub.allow('POST', '/', saying('rest'));
    stub.expectOnce('POST', '/', saying('first'), whenOp('a'));
    stub.expectOnce('POST', '/', saying('any'));
    stub.expectOnce('POST', '/', saying('second'), whenOp('a'));
    stub.allow('POST', '/', saying('b'), whenOp('b'));
    const answers = [];
    for (const op of 'baaabc') answers.push(await ask(op));
    expect(answers).toEqual(['any', 'first', 'second', 'rest', 'b', 'rest']);
  });

  test('leaves what does not match to a less specific path, and a surplus to none', async () => {
    stub.expectOnce('POST', '/users/me', saying('me'), whenOp('a'));
    stub.allow('POST', '/users/:id', ({ params }) => ({ body: `id ${params.id}` }));
    expect([await ask('b', '/users/me'), await ask('a', '/users/me')]).toEqual(['id me', 'me']);
    await ask('a', '/users/me');
    await expect(stub.verify()).rejects.toThrow(
      'Surplus request: POST /users/me (POST /users/me when like({"json": {"op": "a"}}) expected exactly 1 request)',
    );
  });

  test('is not asked about a request that a more specific path takes', async () => {
    const when = mocks.fn(() => true);
    stub.allow('POST', '/:id', saying('id'), { when });
    stub.allow('POST', '/me', saying('me'));
    expect(await ask('a', '/me')).toBe('me');
    expect(when).not.toHaveBeenCalled();
  });

  test('sees its own params, the query and a form', async () => {
    const when = like({ params: { id: '7' }, query: { q: 'x' }, form: { n: '1' } });
    stub.allow('POST', '/:other', undefined, { when: like({ params: { other: '8' } }) });
    stub.expectOnce('POST', '/:id', undefined, { when });
    const form = new FormData();
    form.set('n', '1');
    await post(form, '/7?q=x');
    expect((await assertReceive(stub.requests)).params).toEqual({ id: '7' });
  });

  test.each([
    ['a predicate', ({ json }) => json.op === 'a'],
    ['assertions', ({ json }) => expect(json.op).toBe('a')],
    ['assertions of Node that return true', ({ json }) => (assert.equal(json.op, 'a'), true)],
    ['an asymmetric matcher', expect.objectContaining({ json: { op: 'a' } })],
  ])('may be %s, which adds nothing to the count of assertions', async (_, when) => {
    expect.assertions(1);
    stub.allow('POST', '/', saying('no'));
    stub.allow('POST', '/', saying('yes'), { when });
    expect([await ask('a'), await ask('b'), await (await post('{oops')).text()]).toEqual(['yes', 'no', 'no']);
  });

  test.each([
    ['throws', throwing(new Error('no fixture')), 'no fixture'],
    ['returns a promise', () => Promise.resolve(true), 'A pattern must be synchronous'],
    ['asserts unseen', ({ json }) => assert.equal(json.op, 'a'), 'return true'],
  ])('that %s is a problem, whatever is retried and whatever else would take the request', async (_, when, text) => {
    const undo = configure({ retryOn: 'any' });
    stub.allow('POST', '/');
    stub.expect('POST', '/', undefined, { times: 0, when });
    const { status } = await post('{"op":"a"}').finally(undo);
    const report = await reportOf(stub.verify());
    expect([status, report]).toEqual([500, expect.stringMatching(/The "when" of POST \/ when .* threw on POST \/:/)]);
    expect(report).toContain(text);
  });
});

describe('a "when" that forbids, and reads a field of undefined', () => {
  beforeEach(() => {
    stub.allow('POST', '/');
    stub.expect('POST', '/', undefined, { times: 0, when: ({ json }) => json.card.isStolen });
  });
  test.each([false, true])('on every request fails, with the stub closed: %s', async (isClosed) => {
    await post('{}');
    if (isClosed) await stub.close();
    expect(await reportOf(stub.verify())).toMatch(/'isStolen'[^]*A misspelt field throws this too/);
  });

  test('on some requests passes', async () => {
    for (const body of ['{}', '{"card":{"isStolen":false}}']) await post(body);
    await expect(stub.verify()).resolves.toBeUndefined();
  });
});

describe('a request that no "when" takes', () => {
  test('is shown against the nearest', async () => {
    stub.allow('POST', '/', undefined, { when: like({ json: { op: 'user', id: 1 } }) });
    stub.allow('POST', '/', undefined, { when: like({ json: { op: 'cart', id: 1 } }) });
    stub.allow('POST', '/', undefined, { when: like({ json: { op: 'shop', id: 1 } }) });
    const response = await post('{"op":"cart","id":2}');
    const diff = /Unexpected request: POST \/\n.*nearest is POST \/ when .*"cart"[^]*- +"id": 1,\n *\+ +"id": 2,/;
    expect([response.status, await response.text()]).toEqual([500, expect.stringMatching(diff)]);
    expect(await reportOf(stub.verify())).toMatch(diff);
  });

  test('is shown with the assertion that failed, of the route that still waits', async () => {
    stub.allow('POST', '/', undefined, { when: () => false });
    stub.expectOnce('POST', '/', undefined, { when: ({ json }) => expect(json.op).toBe('wanted') });
    await ask('sent');
    expect(await reportOf(stub.verify())).toMatch(
      /Received: .*POST \/ .*sent[^]*Expected: "wanted"\n *Received: "sent"/,
    );
  });
});

test('an expectation that is not met is shown against the nearest request that another route took', async () => {
  stub.allow('POST', '/');
  stub.expectOnce('POST', '/', undefined, { when: like({ json: { op: 'cart', id: 1 } }) });
  for (const op of ['cart', 'user']) await post(JSON.stringify({ op, id: 2 }));
  const report = await reportOf(stub.verify({ timeout: 0 }));
  expect(report).toMatch(/The nearest request to POST \/ when [^]*\+ +"id": 2,\n +"op": "cart"/);
});

describe('a slow body', () => {
  test('keeps its place where no route has a "when"', async () => {
    for (const place of ['first', 'second']) stub.expectOnce('POST', '/', saying(place));
    const slow = await beginPost();
    expect([await ask('a'), await finish(slow, 'a')]).toEqual(['second', 'first']);
  });

  test('holds up no other request where one has', async () => {
    for (const place of ['first', 'second']) stub.expectOnce('POST', '/', saying(place), whenOp('a'));
    const slow = await beginPost();
    expect([await ask('a'), await finish(slow, 'a')]).toEqual(['first', 'second']);
  });

  test('keeps verification waiting, as it may be forbidden', async () => {
    stub.expect('POST', '/', undefined, { times: 0, ...whenOp('a') });
    const slow = await beginPost();
    expect(await reportOf(stub.verify({ timeout: 10 }))).toContain('1 not routed yet');
    const report = reportOf(stub.verify());
    await finish(slow, 'a');
    expect(await report).toContain('Surplus request');
  });

  test('that is cut off counts for no route with a "when"', async () => {
    stub.expectOnce('POST', '/', undefined, whenOp('a'));
    (await beginPost()).destroy();
    await ask('a');
    await stub.verify();
  });

  test('that is cut off still counts for a route without one', async () => {
    stub.allow('POST', '/', undefined, whenOp('a'));
    stub.expectOnce('POST', '/');
    (await beginPost()).destroy();
    await expect(stub.verify()).rejects.toThrow('a request was cut off');
  });

  test('that is too large is one problem', async () => {
    stub.allow('POST', '/', undefined, whenOp('a'));
    expect((await post('x'.repeat(1001))).status).toBe(413);
    expect(await reportOf(stub.verify())).toMatch(/1 problem. Body too large/);
  });
});

describe.each(['expect', 'expectOnce', 'allow'])('%s refuses', (kind) => {
  test.each([
    ["options in the handler's place", [whenOp('a')], 'pass undefined for no handler'],
    ['an unknown option', [undefined, { whn: 1 }], 'Did you mean "when"?'],
    ["a pattern in the options' place", [undefined, () => true], 'Options must be an object'],
    ['text as the pattern', [undefined, { when: 'cart' }], 'Option "when" must be like(…)'],
    ['null as the pattern', [undefined, { when: null }], 'Option "when" must be like(…)'],
    ['a field that no request has', [undefined, { when: like({ op: 1 }) }], 'names "op", which a request does not'],
    ['an async pattern', [undefined, { when: async () => true }], 'A pattern must be synchronous'],
  ])('%s', (_, args, message) => {
    expect(() => stub[kind]('POST', '/', ...args)).toThrow(message);
  });
});

test.each(['expectOnce', 'allow'])('%s refuses "times"', (kind) => {
  expect(() => stub[kind]('POST', '/', undefined, { times: 2 })).toThrow('Option "times" does not apply here');
});

test('a "when" that forbids fails on a near miss, and any other goes on to the next route', async () => {
  stub.allow('POST', '/');
  stub.allow('POST', '/', { status: 201 }, { when: ({ json }) => json.coupon });
  stub.expect('POST', '/', undefined, { times: 0, when: { json: { op: 'delete' } } });
  expect((await post('{"op":"read"}')).status).toBe(200);
  await post('{"op":"delete","id":7}');
  expect(await reportOf(stub.verify())).toContain('wrap it in like');
});
