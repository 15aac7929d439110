// Under `node:test` no hook verifies a stub, so closing it does. These run on the build, as a user's tests would.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, test } from 'node:test';
import { configure } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { root } from './project.js';

const call = (stub, path = '/') =>
  fetch(stub.url + path).then(
    ({ status }) => status,
    ({ cause }) => cause.code,
  );

for (const [name, key] of [
  ['close()', 'close'],
  ['await using', Symbol.asyncDispose],
]) {
  describe(name, () => {
    test('reports an unmet expectation once, and still closes', async (t) => {
      t.after(configure({ timeout: 10 }));
      const stub = await startHttpStub();
      stub.expectOnce('POST', '/emails');
      await assert.rejects(stub[key](), {
        message: /POST \/emails: expected exactly 1 request, got 0/,
        stack: /\n +at .*stub-without-hooks\.test\.js/,
      });
      assert.equal(await call(stub), 'ECONNREFUSED');
      await stub[key]();
    });

    test('reports a failed assertion and an unexpected request', async () => {
      const stub = await startHttpStub();
      stub.allow('GET', '/', ({ query }) => assert.equal(query.key, 'secret'));
      await call(stub);
      await call(stub, '/other');
      await assert.rejects(stub[key](), /handler for GET \/ threw[^]*secret[^]*Unexpected request: GET \/other/);
    });

    test('waits for a request that is on its way', async (t) => {
      t.after(configure({ timeout: '20s' }));
      const stub = await startHttpStub();
      stub.expectOnce('GET', '/', { status: 202 });
      assert.deepEqual(await Promise.all([stub[key](), call(stub)]), [undefined, 202]);
    });

    test('watches for a forbidden request', async (t) => {
      t.after(configure({ duration: '20s' }));
      const stub = await startHttpStub();
      stub.expect('GET', '/', undefined, { times: 0 });
      await Promise.all([assert.rejects(stub[key](), /Surplus request/), call(stub)]);
    });

    test('leaves out what verify has reported, and what reset has forgotten', async () => {
      const stub = await startHttpStub();
      stub.expect('GET', '/forgotten');
      stub.reset();
      await call(stub);
      await assert.rejects(stub.verify(), /Unexpected request/);
      await stub[key]();
    });
  });
}

test('an assertion that fails in a handler after the stub has closed fails the process', () => {
  const program = `
    import assert from 'node:assert';
    import { assertReceive } from 'expect-eventually';
    import { startHttpStub } from 'expect-eventually/http';
    const stub = await startHttpStub();
    let release;
    stub.allow('GET', '/', () => new Promise((resolve) => (release = resolve)).then(() => assert.fail('too late')));
    fetch(stub.url).catch(() => {});
    await assertReceive(stub.arrivals, () => true, { timeout: '20s' });
    await stub.close();
    release();`;
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], { cwd: root });
  assert.equal(status, 1);
  assert.match(String(stderr), /AssertionError.*: too late/);
});
