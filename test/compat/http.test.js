// The stub against clients that this repository does not depend on.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { launchOptions } from './chromium.js';

const project = Project.installed(pack(), 'axios@1', 'playwright');

/** Runs `script` in the project, and returns the value that it leaves in `result`. */
function resultOf(script) {
  const source = `import { startHttpStub } from 'expect-eventually/http';\n${script}\nconsole.log(JSON.stringify(result));`;
  project.write('script.mjs', source);
  return JSON.parse(project.check('node', ['script.mjs']));
}

test('axios is answered by each stub on one port, and after down() and up()', () => {
  const result = resultOf(`
    import axios from 'axios';
    const get = (stub) => axios.get(stub.url, { proxy: false }).then(({ status }) => status, ({ code }) => code);
    const result = [];
    for (let port = 0, round = 0; round < 3; round++) {
      const stub = await startHttpStub({ port });
      port = stub.port;
      stub.allow('GET', '/');
      result.push(await get(stub));
      await stub.down();
      result.push(await get(stub));
      await stub.up();
      result.push(await get(stub));
      await stub.down();
      await stub.up();
      result.push(await get(stub));
      await stub.close();
    }`);
  assert.deepEqual(result, Array(3).fill([200, 'ECONNREFUSED', 200, 200]).flat());
});

test('a page in Chromium reads a stub with cors, and not one without', () => {
  const result = resultOf(`
    import { chromium } from 'playwright';
    const [site, api, plain] = await Promise.all([false, true, false].map((cors) => startHttpStub({ cors })));
    site.allow('GET', '/{*rest}', () => ({ body: '<p>Shop', headers: { 'content-type': 'text/html' } }));
    api.expectOnce('POST', '/session', () => ({ headers: { 'set-cookie': 'user=7' } }));
    api.expectOnce('PUT', '/photo', async ({ form, headers }) => ({
      json: [form.title, await form.photo.text(), headers.cookie],
      headers: { 'x-id': '1' },
    }));
    const events = { headers: { 'content-type': 'text/event-stream' } };
    api.allow('GET', '/events', () => new Response(new ReadableStream(), events));

    const browser = await chromium.launch(${JSON.stringify(launchOptions())});
    const page = await browser.newPage();
    await page.goto(site.url);
    const result = await page.evaluate(async ([api, plain]) => {
      await fetch(api + '/session', { method: 'POST', credentials: 'include' });
      const body = new FormData();
      body.set('title', 'né');
      body.set('photo', new File(['pixels'], 'a.png'));
      const init = { method: 'PUT', credentials: 'include', headers: { authorization: 'Bearer key' }, body };
      const response = await fetch(api + '/photo', init);
      return {
        reply: [await response.json(), response.headers.get('x-id')],
        stream: await new Promise((resolve) => {
          const source = new EventSource(api + '/events');
          source.onopen = source.onerror = ({ type }) => resolve(type);
        }),
        plain: await fetch(plain + '/photo', init).catch(({ name }) => name),
      };
    }, [api.url, plain.url]);
    await browser.close();

    await api.verify();
    result.namesOption = await plain.verify().catch(({ message }) => message.includes('cors: true'));
    await Promise.all([site, api, plain].map((stub) => stub.close()));`);
  const reply = [['né', 'pixels', 'user=7'], '1'];
  assert.deepEqual(result, { reply, stream: 'open', plain: 'TypeError', namesOption: true });
});
