/**
 * @jest-environment jsdom
 * @vitest-environment jsdom
 */
import { once } from 'node:events';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import * as whatwg from 'whatwg-fetch';
import { assertReceive, configure, createMailbox, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks, never } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

async function put(url, body) {
  const xhr = new XMLHttpRequest();
  xhr.open('PUT', url);
  xhr.withCredentials = true;
  xhr.setRequestHeader('Authorization', 'Bearer key');
  xhr.send(body);
  // jsdom sets timers of its own, which Vitest fakes and a wait moves.
  await expect(() => xhr.readyState).toEventually(XMLHttpRequest.DONE);
  return xhr;
}

describe.each(['useRealTimers', 'useFakeTimers'])('in jsdom, after %s', (timers) => {
  beforeEach(() => void mocks[timers]());
  afterEach(() => void mocks.useRealTimers());

  test('a request is decoded, arrives and aborts', async () => {
    const stub = await startHttpStub();
    stub.allow('POST', '/', never);
    const client = request(stub.url, { method: 'POST', headers: { 'content-encoding': 'gzip' } });
    client.on('error', () => {}).end(gzipSync('{"n":1}'));
    const { signal } = await assertReceive(stub.arrivals, like({ json: { n: 1 } }));
    client.destroy();
    await expect(() => signal.aborted).toEventually(true);
  });

  test('a form has the File of the page, which can be read', async () => {
    const stub = await startHttpStub();
    stub.expectOnce('POST', '/', async ({ form }) => ({ body: await form.note.text() }));
    const client = request(stub.url, {
      method: 'POST',
      headers: { 'content-type': 'multipart/form-data; boundary=b' },
    });
    client.end('--b\r\nContent-Disposition: form-data; name="note"; filename="a.txt"\r\n\r\nné\r\n--b--\r\n');
    const [response] = await once(client, 'response');
    expect(String(await response.toArray())).toBe('né');
    const { form } = await assertReceive(stub.requests, like({ form: { note: expect.any(File) } }));
    expect([form.note.name, form.note.size]).toEqual(['a.txt', 3]);
  });

  test('XMLHttpRequest reads a reply and a complaint from a stub with cors', async () => {
    const stub = await startHttpStub({ cors: true });
    stub.expectOnce('PUT', '/', ({ form }) => ({ json: [form.n, form.note.name], headers: { 'x-id': '7' } }));
    const form = new FormData();
    form.set('n', '1');
    form.set('note', new File(['tea'], 'a.txt'));
    const reply = await put(stub.url, form);
    expect([reply.status, reply.response, reply.getResponseHeader('x-id')]).toEqual([200, '["1","a.txt"]', '7']);
    expect((await put(stub.url)).response).toContain('Surplus request');
    stub.reset();
  });

  test("a Response of whatwg-fetch is sent with the page's Blob as its body", async () => {
    const stub = await startHttpStub({ cors: true });
    stub.expectOnce('PUT', '/', () => new whatwg.Response(new Blob(['né'])));
    expect((await put(stub.url)).response).toBe('né');
  });

  test('a response is piped line by line, to its end', async () => {
    const stub = await startHttpStub();
    stub.expectOnce('GET', '/', () => ({ body: '"né"\r\n2' }));
    const [response] = await once(request(stub.url).end(), 'response');
    const lines = createMailbox();
    lines.pipe(response, { lines: true, map: JSON.parse, close: true });
    await expect(assertReceive(lines, 3)).rejects.toThrow('its source ended');
    expect(lines.messages).toEqual(['né', 2]);
  });
});
