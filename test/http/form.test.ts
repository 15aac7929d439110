import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { assertReceive, configure, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub({ maxBodySize: 100_000 })));

const post = (body, headers = {}) => fetch(stub.url, { method: 'POST', body, headers });
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
const ONE_FIELD = '--b\r\nContent-Disposition: form-data; name="n"\r\n\r\n1\r\n--b--\r\n';

function toFormData(fields) {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  return form;
}

describe.each([
  ['URL-encoded', (fields) => new URLSearchParams(fields)],
  ['multipart', toFormData],
])('a %s form', (_, encode) => {
  test('has its fields as a query has them, in a handler and in a mailbox', async () => {
    const fields = [...new URLSearchParams('name=Zoë+%26+co&tag=a&tag=b&tag=c&empty=&__proto__=p')];
    const json = '{"name":"Zoë & co","tag":["a","b","c"],"empty":"","__proto__":"p"}';
    stub.expectOnce('POST', '/', ({ form }) => ({ json: form }));
    expect(await (await post(encode(fields))).text()).toBe(json);
    await assertReceive(stub.requests, like({ form: { name: 'Zoë & co', tag: ['a', 'b', 'c'] } }));
  });

  test('need not be named in a pattern for a whole request', async () => {
    stub.allow('POST', '/');
    await post(encode([['n', '1']]));
    const anything = { headers: expect.anything(), body: expect.anything(), text: expect.anything() };
    await assertReceive(stub.requests, { method: 'POST', path: '/', params: {}, query: {}, ...anything });
  });

  test('is held to maxBodySize', async () => {
    stub.allow('POST', '/');
    expect((await post(encode([['n', 'x'.repeat(100_001)]]))).status).toBe(413);
    await expect(stub.verify()).rejects.toThrow('past maxBodySize');
  });
});

test('a file is a File, with its name, type and bytes, also once the stub is closed', async () => {
  const bytes = Buffer.from([0, 255, 13, 10, 45, 45]);
  stub.allow('POST', '/');
  await post(toFormData([['photo', new File([bytes], 'é.png', { type: 'image/png' })]]));
  await stub.close();
  const { photo } = stub.arrivals.messages[0].form;
  expect(photo).toBeInstanceOf(File);
  expect([photo.name, photo.type, Buffer.from(await photo.arrayBuffer())]).toEqual(['é.png', 'image/png', bytes]);
});

test('large files and fields keep all their bytes, and an empty file is a File too', async () => {
  stub = await startHttpStub();
  stub.allow('POST', '/');
  const large = 'x'.repeat(2_000_000);
  await post(
    toFormData([
      ['f', new File([large], 'a')],
      ['note', large],
      ['f', new File([], 'b')],
    ]),
  );
  const { f, note } = (await assertReceive(stub.requests)).form;
  expect([f[0].size, note.length, f[1].name, f[1].size]).toEqual([2_000_000, 2_000_000, 'b', 0]);
});

test.each([
  ['compressed', gzipSync(ONE_FIELD), { ...MULTIPART, 'content-encoding': 'gzip' }, { n: '1' }],
  ['of a type in capitals', 'n=1', { 'content-type': 'Application/X-WWW-Form-URLEncoded ; charset=utf-8' }, { n: '1' }],
  ['with no fields', new URLSearchParams(), {}, {}],
  ['that is empty', '', MULTIPART, undefined],
  ['of another type', 'n=1', {}, undefined],
])('a body %s is read', async (_, body, headers, expected) => {
  stub.expectOnce('POST', '/', ({ form }) => expect(form).toEqual(expected));
  expect((await post(body, headers)).status).toBe(200);
});

describe.each([
  ['is cut short', ONE_FIELD.slice(0, -9), MULTIPART, 'not valid form data'],
  [
    'is cut short in a file',
    ONE_FIELD.replace('"n"', '"n"; filename="a"').slice(0, -9),
    MULTIPART,
    'not valid form data',
  ],
  ['has a bad part', ONE_FIELD.replace(':', ' '), MULTIPART, 'not valid form data'],
  ['has no boundary', ONE_FIELD, { 'content-type': 'multipart/form-data' }, 'not valid form data'],
  ['does not decode', ONE_FIELD, { ...MULTIPART, 'content-encoding': 'gzip' }, 'not valid gzip'],
])('a form that %s', (_, body, headers, message) => {
  test('fails a handler that reads it', async () => {
    stub.allow('POST', '/', ({ form }) => ({ json: form }));
    expect((await post(body, headers)).status).toBe(500);
    await expect(stub.verify()).rejects.toThrow(message);
  });

  test('troubles no other handler, and is undefined in a mailbox', async () => {
    stub.expectOnce('POST', '/', (request) => ({ body: { ...request }.body }));
    expect((await post(body, headers)).status).toBe(200);
    expect((await assertReceive(stub.requests)).form).toBeUndefined();
  });
});

test('a multipart request keeps its place before a later one', async () => {
  const seen = [];
  stub.expect('POST', '/', ({ form, text }) => void seen.push(form?.n ?? text), { times: 2 });
  const raw = (type, body) =>
    `POST / HTTP/1.1\r\nContent-Type: ${type}\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
  connect(stub.port, '127.0.0.1')
    .resume()
    .write(raw(MULTIPART['content-type'], ONE_FIELD) + raw('text/plain', '2'));
  await stub.verify();
  expect(seen).toEqual(['1', '2']);
});

test('a form is parsed while timers and microtasks are fake', async () => {
  stub.allow('POST', '/');
  await post(ONE_FIELD, MULTIPART);
  mocks.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'queueMicrotask'] });
  const { form } = stub.arrivals.messages[0];
  mocks.useRealTimers();
  expect(form).toEqual({ n: '1' });
});

test.each([
  ['a=é%20100%', '', { a: 'é 100%' }],
  ['é%zz=%C3%A9+%2B%&%F0%9F%8D%B5=🍵%2', '', { 'é%zz': 'é +%', '🍵': '🍵%2' }],
  ['a=%FF%2541', '', { a: '\uFFFD%41' }],
  ['city=Z%FCrich', '; charset=ISO-8859-1', { city: 'Zürich' }],
  ['tea=%92%83', '; charset=Shift_JIS', { tea: '茶' }],
])('the form %s%s is read', async (body, charset, expected) => {
  stub.allow('POST', '/');
  await post(body, { 'content-type': `application/x-www-form-urlencoded${charset}` });
  expect((await assertReceive(stub.requests)).form).toEqual(expected);
});
