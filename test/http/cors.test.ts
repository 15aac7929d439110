import { assertReceive, configure, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { throwing } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub({ cors: true })));

const origin = 'http://localhost:5173';
const ASKING = { origin, 'access-control-request-method': 'PUT', 'access-control-request-headers': 'x-key' };
const READABLE = { 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true' };

async function call(method, headers) {
  const response = await fetch(stub.url, { method, headers });
  return { status: response.status, ...Object.fromEntries(response.headers) };
}

test('a preflight is allowed what it asks for, and stays out of the mailboxes', async () => {
  stub.allow('OPTIONS', '/', undefined, { when: like({ headers: { origin: 'null' } }) });
  stub.expectOnce('PUT', '/');
  const allowed = { 'access-control-allow-methods': 'PUT', 'access-control-allow-headers': 'x-key' };
  expect(await call('OPTIONS', ASKING)).toMatchObject({ status: 204, ...READABLE, ...allowed });
  await call('PUT', { origin });
  for (const mailbox of [stub.arrivals, stub.requests]) expect((await assertReceive(mailbox)).method).toBe('PUT');
});

test('a route for OPTIONS takes the preflight, and counts it', async () => {
  stub.expectOnce('OPTIONS', '/', () => ({ status: 403 }));
  expect(await call('OPTIONS', ASKING)).toMatchObject({ status: 403 });
  await call('OPTIONS', ASKING);
  await expect(stub.verify()).rejects.toThrow('Surplus request: OPTIONS /');
});

test('an OPTIONS request that is no preflight is unexpected', async () => {
  await call('OPTIONS', { origin });
  await expect(stub.verify()).rejects.toThrow('Unexpected request: OPTIONS /\n');
});

test.each([
  ['a reply', () => ({ headers: { 'X-Id': 1, vary: 'Accept' } })],
  ['a Response', () => new Response('tea', { headers: { 'X-Id': '1', vary: 'Accept' } })],
])('the origin may read %s, with its headers', async (_, handler) => {
  stub.expectOnce('GET', '/', handler);
  const exposed = { 'access-control-expose-headers': expect.stringContaining('x-id'), vary: 'Accept, Origin' };
  expect(await call('GET', { origin })).toMatchObject({ ...READABLE, ...exposed });
});

test('the origin may read that a handler threw', async () => {
  stub.allow('GET', '/', throwing(new Error('no fixture')));
  expect(await call('GET', { origin })).toMatchObject({ status: 500, ...READABLE });
  stub.reset();
});

test("a handler's own CORS header is kept", async () => {
  const headers = { 'access-control-allow-origin': 'http://localhost:1' };
  stub.expectOnce('GET', '/', () => new Response(null, { headers }));
  expect(await call('GET', { origin })).toMatchObject(headers);
});

test('nothing is added without an origin, or without the option', async () => {
  stub.allow('GET', '/');
  expect(await call('GET', {})).not.toHaveProperty('access-control-allow-origin');
  stub = await startHttpStub();
  stub.allow('GET', '/');
  expect(await call('GET', { origin })).not.toHaveProperty('access-control-allow-origin');
});

test('without the option, a preflight is unexpected, and the failure names the option', async () => {
  stub = await startHttpStub();
  stub.allow('PUT', '/');
  expect(await call('OPTIONS', ASKING)).toMatchObject({ status: 500 });
  await expect(stub.verify()).rejects.toThrow('OPTIONS / (a CORS preflight: to answer it, use startHttpStub({ cors');
});

test('the option is true or false', async () => {
  await expect(startHttpStub({ cors: '*' })).rejects.toThrow('Option "cors" must be one of true, false, but got "*"');
});
