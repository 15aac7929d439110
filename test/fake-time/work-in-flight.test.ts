import { AsyncResource } from 'node:async_hooks';
import { execFile } from 'node:child_process';
import { pbkdf2, pbkdf2Sync, randomBytes, scrypt, webcrypto } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { readFile as readFileCallback } from 'node:fs';
import { appendFile, mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { promisify } from 'node:util';
import { brotliCompress, gunzip, gzip, gzipSync } from 'node:zlib';
import { createMailbox, refuteReceive, waitUntil } from 'expect-eventually';
import { time } from '../../src/platform/clock.js';
import { isVitest, mocks, reportOf } from '../helpers/runner.js';

// Each kind of real work must beat a faked timeout. The work is done many times in a row, and each time takes at least
// a turn of the event loop. A clock that does not see it jumps within a few turns, so no machine is quick enough to pass.

const hasAsyncHook = Number.parseInt(process.versions.node) >= 24;
const bytes = Buffer.from('some bytes');
const server = createServer((socket) => socket.pipe(socket));
let folder;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'expect-eventually-'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
});
afterAll(() => (server.close(), rm(folder, { recursive: true })));
afterEach(() => mocks.useRealTimers());

async function race(work, times = 30) {
  mocks.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate'] });
  let outcome;
  const working = (async () => {
    for (let i = 0; i < times; i++) await work(i);
    outcome ??= 'done';
  })();
  setTimeout(() => (outcome ??= 'gave up'), 60_000);
  await waitUntil(() => outcome, { timeout: '2m' });
  await working;
  return outcome;
}

const echo = () => once(connect(server.address().port, '127.0.0.1').end('a').resume(), 'close');

const everywhere = {
  stat: () => stat(folder),
  readFile: () => readFile('package.json'),
  'readFile with a callback': () => promisify(readFileCallback)('package.json'),
  writeFile: () => writeFile(join(folder, 'file'), bytes),
  appendFile: () => appendFile(join(folder, 'file'), bytes),
  'a name look-up': () => lookup('localhost'),
  'a socket': echo,
  'a child process': () => promisify(execFile)('true'),
};

const throughHook = {
  scrypt: () => promisify(scrypt)('password', 'salt', 8, { N: 16 }),
  randomBytes: () => promisify(randomBytes)(8),
  'a WebCrypto digest': () => webcrypto.subtle.digest('SHA-256', bytes),
  'a WebCrypto key': () => webcrypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, false, ['sign']),
  gzip: () => promisify(gzip)(bytes),
  brotli: () => promisify(brotliCompress)(bytes),
  'gunzip that fails': () => promisify(gunzip)(bytes).catch(() => {}),
};

const imports = {
  'import()': (i) => import(/* @vite-ignore */ `../helpers/runner.js?copy=${i}`),
};

test.each(Object.entries({ ...everywhere, ...(hasAsyncHook && throughHook), ...(isVitest && imports) }))(
  '%s beats a faked timeout',
  async (_, work) => expect(await race(work)).toBe('done'),
);

(hasAsyncHook ? test : test.skip)('a hash that is silent for longer than the quiet period beats it too', async () => {
  const start = performance.now();
  pbkdf2Sync('password', 'salt', 50_000, 32, 'sha256');
  const roundsIn300ms = Math.ceil((50_000 * 300) / (performance.now() - start));
  expect(await race(() => promisify(pbkdf2)('password', 'salt', roundsIn300ms, 32, 'sha256'), 1)).toBe('done');
});

(hasAsyncHook ? test : test.skip)('a window lasts until a hash that is longer than it has ended', async () => {
  mocks.useFakeTimers();
  const mailbox = createMailbox();
  pbkdf2('password', 'salt', 1_000_000, 32, 'sha256', () => mailbox.send('hashed'));
  expect(await reportOf(refuteReceive(mailbox, 'hashed', { duration: 10 }))).toContain('should never match');
});

test('synchronous crypto and zlib are no work in flight', () => {
  const kinds = () => time.clock.inFlight().work.map(({ kind }) => kind);
  const before = kinds();
  pbkdf2Sync(randomBytes(8), gzipSync(bytes), 1, 8, 'sha256');
  expect(kinds()).toEqual(before);
});

test("a user's own AsyncResource is no work in flight, whatever its type", () => {
  class Job extends AsyncResource {
    run() {}
  }
  const job = new Job('HTTP_REQUEST');
  job.run();
  expect(Object.hasOwn(job, 'run')).toBe(false);
  expect(time.clock.inFlight().work.map(({ id }) => id)).not.toContain(job);
});

(hasAsyncHook ? test : test.skip)('150,000 crypto jobs may be in flight', async () => {
  let left = 150_000;
  for (let i = 0; i < left; i++) randomBytes(1, () => left--);
  mocks.useFakeTimers();
  await refuteReceive(createMailbox(), 'anything', { duration: 10 });
  await waitUntil(() => left === 0, { timeout: '20s' });
});
