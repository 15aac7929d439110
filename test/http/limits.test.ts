import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertReceive, configure, like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';
import { mocks, never, rejectionOf, reportOf } from '../helpers/runner.js';

afterAll(configure({ timeout: '20s' }));

let stub;
beforeEach(async () => void (stub = await startHttpStub()));

const post = async (path = '/', body = '') => (await fetch(stub.url + path, { method: 'POST', body })).status;
const forbid = (options = {}) => stub.expect('POST', '/', undefined, { times: 0, ...options });

/** A connection whose requests are in the stub's socket by the time `send` returns, so that no test races a client. */
async function openLine() {
  const socket = connect({ port: stub.port, host: '127.0.0.1', noDelay: true });
  await once(socket.on('error', () => {}).resume(), 'connect');
  return { socket, send: (path = '/') => socket.write(`POST ${path} HTTP/1.1\r\nContent-Length: 0\r\n\r\n`) };
}

test('a duration that is given to verify is watched for any exact count', async () => {
  stub.expectOnce('POST', '/');
  await post();
  const report = reportOf(stub.verify({ duration: '20s' }));
  await sleep(150);
  await post();
  expect(await report).toContain('Surplus request: POST /');
});

test('a duration that is given to verify is watched with no exact count too', async () => {
  stub.allow('POST', '/');
  const report = reportOf(stub.verify({ duration: '20s' }));
  await sleep(150);
  await post('/other');
  expect(await report).toContain('Unexpected request: POST /other');
});

describe('times: 0', () => {
  test.each([
    ['the duration of verify', () => stub.verify({ duration: '20s' })],
    ['the configured duration', () => stub.verify().finally(configure({ duration: '20s' }))],
  ])('is watched for %s', async (_, verify) => {
    forbid();
    const report = reportOf(verify());
    await sleep(150);
    await post();
    expect(await report).toContain('Surplus request: POST /');
  });

  test('passes when nothing comes, and counts as one assertion', async () => {
    expect.assertions(1);
    forbid();
    await stub.verify({ timeout: 0 });
  });

  test('sees a request that is sent in full by a client that leaves at once', async () => {
    forbid({ when: like({ text: 'refund' }) });
    const { socket } = await openLine();
    socket.write('POST / HTTP/1.1\r\nContent-Length: 6\r\n\r\nrefund', () => socket.destroy());
    await expect(stub.verify()).rejects.toThrow('Surplus request');
  });

  test('waits for the body of a request that begins in its window', async () => {
    forbid({ when: like({ text: 'refund' }) });
    const { socket } = await openLine();
    const report = reportOf(stub.verify({ duration: '20s' }));
    socket.write('POST / HTTP/1.1\r\nContent-Length: 6\r\n\r\nref');
    await sleep(100);
    socket.write('und');
    expect(await report).toContain('Surplus request');
  });

  test.each([
    ['fails on a forbidden', 'und', expect.stringContaining('Surplus request')],
    ['passes on a harmless', 'old', undefined],
  ])('%s body that ends after its window', async (_, rest, expected) => {
    stub.allow('POST', '/');
    forbid({ when: like({ text: 'refund' }) });
    const { socket } = await openLine();
    const verdict = stub.verify({ duration: 20 }).catch(({ message }) => message);
    socket.write('POST / HTTP/1.1\r\nContent-Length: 6\r\n\r\nref');
    await sleep(150);
    socket.write(rest);
    expect(await verdict).toEqual(expected);
  });

  test('passes at once if the stub is closed during its window', async () => {
    forbid();
    const verified = stub.verify({ duration: '1h' });
    await sleep(10);
    await stub.close();
    await expect(verified).resolves.toBeUndefined();
  });

  test('is not watched on a closed stub', async () => {
    forbid();
    await stub.close();
    await stub.verify({ duration: '1h' });
  });

  test('takes the signal and the message of verify, and refuses a bad duration', async () => {
    await expect(stub.verify({ duration: 'long' })).rejects.toThrow('Option "duration" must be');
    forbid();
    const signal = AbortSignal.timeout(10);
    expect(await rejectionOf(stub.verify({ duration: '20s', signal }))).toBe(signal.reason);
    const report = reportOf(stub.verify({ duration: '20s', message: 'no charge' }));
    await post();
    expect(await report).toMatch(/^no charge: /);
  });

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

describe('an exact count', () => {
  test.each([1, 3])('of %d sees one more request that follows the last response', async (times) => {
    stub.expect('POST', '/', undefined, { times });
    const { socket, send } = await openLine();
    socket.on('data', () => stub.arrivals.size <= times && send());
    send();
    await expect(stub.verify()).rejects.toThrow('Surplus request: POST /');
  });

  test('does not take a stalled event loop for silence', async () => {
    stub.expectOnce('POST', '/');
    await post();
    const { send } = await openLine();
    const report = reportOf(stub.verify());
    await new Promise(setImmediate);
    send();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    expect(await report).toContain('Surplus request');
  });

  test('is watched for as long as other requests go on', async () => {
    stub.expectOnce('POST', '/');
    stub.allow('POST', '/other', () => sleep(1));
    await post();
    const { socket, send } = await openLine();
    socket.on('data', () => stub.arrivals.size <= 30 && send(stub.arrivals.size < 30 ? '/other' : '/'));
    send('/other');
    await expect(stub.verify()).rejects.toThrow('Surplus request: POST /');
  });

  test('passes beside a client that never falls silent, and one that is never answered', async () => {
    stub.expectOnce('POST', '/');
    stub.allow('POST', '/poll');
    stub.allow('POST', '/hang', never);
    (await openLine()).send('/hang');
    const { socket, send } = await openLine();
    socket.on('data', () => send('/poll'));
    send();
    await stub.verify();
    socket.pause();
    await stub.close();
  });

  test('leaves a retry to an allow', async () => {
    stub.allow('POST', '/');
    stub.expectOnce('POST', '/', () => ({ status: 503 }));
    expect([await post(), await post()]).toEqual([503, 200]);
  });

  test('passes if the stub is closed while it is watched', async () => {
    stub.expectOnce('POST', '/');
    await post();
    await assertReceive(stub.requests);
    await Promise.all([stub.verify(), stub.close()]);
  });
});

describe('under fake timers', () => {
  let send;
  beforeEach(async () => {
    const line = await openLine();
    send = () => line.send();
    stub.expectOnce('POST', '/');
    send();
    await assertReceive(stub.requests);
    mocks.useFakeTimers({ now: 0 });
  });
  afterEach(() => void mocks.useRealTimers());

  test.each([
    ['jump', 1, '1m'],
    ['jump', 59_000, '1m'],
    ['jump', 60_000, '1m'],
    ['realtime', 50, '20s'],
  ])("the watch with '%s' sees a repeat after %d ms", async (fakeTimers, ms, duration) => {
    setTimeout(send, ms);
    expect(await reportOf(stub.verify({ duration, fakeTimers }))).toContain('Surplus request: POST /');
  });

  test("the watch with 'jump' moves the clock by its duration and no further", async () => {
    setTimeout(send, 201);
    await stub.verify({ duration: 200, fakeTimers: 'jump' });
    expect(Date.now()).toBe(200);
  });

  test('notBefore passes a retry that comes on time', async () => {
    stub.expectOnce('POST', '/');
    setTimeout(send, 1000);
    await expect(stub.verify({ notBefore: '1s' })).resolves.toBeUndefined();
  });

  test('notBefore fails a retry that comes early, and lists the requests', async () => {
    stub.expectOnce('POST', '/');
    setTimeout(send, 999);
    expect(await reportOf(stub.verify({ notBefore: '1s' }))).toMatch(
      /^stub.verify: should not pass before 1s, but did after 999ms\s+This came too early:\s+Requests seen:\s+\+0ms +POST \/ → 200\s+\+999ms +POST \/ → 200/,
    );
  });

  test('notBefore times the arrival of the last request, and not its slow response', async () => {
    stub.expectOnce('POST', '/', () => new Promise((resolve) => setTimeout(resolve, 5000)));
    setTimeout(send, 200);
    expect(await reportOf(stub.verify({ notBefore: '1s' }))).toContain('before 1s, but did after 200ms');
  });

  test('the watch outlasts a pending retry, and its first line names the cause', async () => {
    setTimeout(send, 5000);
    expect(await reportOf(stub.verify())).toMatch(/^stub.verify: .* 5s\. Surplus request: POST \/ [^]*"duration"/);
  });

  test("the watch with 'hold' leaves the clock still", async () => {
    setTimeout(send, 5000);
    await stub.verify({ fakeTimers: 'hold' });
    expect(Date.now()).toBe(0);
  });

  test('the watch does not count for notBefore', async () => {
    const report = await reportOf(stub.verify({ notBefore: '1s', duration: '2s', fakeTimers: 'jump' }));
    expect(report).toContain('should not pass before 1s, but did after 0ms');
  });

  test.each([
    [{}, false],
    [{ duration: '20s' }, false],
    [{ duration: '20s', fakeTimers: 'hold' }, true],
  ])('a failure of the watch with %j names fakeTimers: %s', async (options, isNamed) => {
    const report = reportOf(stub.verify(options));
    send();
    expect(await report).toContain('Surplus request');
    expect((await report).includes('fakeTimers')).toBe(isNamed);
  });
});
