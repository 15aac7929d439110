import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, get } from 'node:http';
import { performance } from 'node:perf_hooks';
import timers from 'node:timers';
import { assertReceive, createMailbox, refuteReceive, waitForValue, waitUntil } from 'expect-eventually';
import { WebSocket } from 'ws';
import { time } from '../../src/platform/clock.js';
import { isVitest, mocks, rejectionOf, reportOf } from '../helpers/runner.js';

// What Node really shows of real work. rules.test.ts has the rules themselves, on the virtual clock.
const { setTimeout: realTimeout, setImmediate: realImmediate } = timers;
const cleanups = [];
afterEach(async () => {
  mocks.useRealTimers();
  for (const cleanup of cleanups.splice(0)) await cleanup();
});

async function serve(handler) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

function run(source) {
  const child = spawn(process.execPath, ['-e', source]);
  const closed = once(child, 'close');
  cleanups.push(() => (child.kill(), closed));
  return child;
}

test('a file is read before an unrelated timer runs', async () => {
  mocks.useFakeTimers();
  const [texts, expire] = [[], mocks.fn()];
  setTimeout(expire, 1000);
  readFile('package.json', 'utf8').then((text) => texts.push(text));
  await waitUntil(() => texts.length);
  expect(expire).not.toHaveBeenCalled();
});

test('a task that is split over real immediates ends first', async () => {
  mocks.useFakeTimers();
  const outcomes = createMailbox();
  const step = (left) => (left > 0 ? realImmediate(step, left - 1) : outcomes.send('finished'));
  step(8);
  setTimeout(outcomes.send, 1000, 'gave up');
  expect(await assertReceive(outcomes)).toBe('finished');
});

test("a WebSocket's heartbeat to another process stays alive", async () => {
  const server = run(`const server = new (require('ws').WebSocketServer)({ host: '127.0.0.1', port: 0 });
    server.on('listening', () => console.log(String(server.address().port)));`);
  const [port] = await once(server.stdout, 'data');
  const socket = new WebSocket(`ws://127.0.0.1:${Number(port)}`);
  cleanups.unshift(() => socket.terminate());
  await once(socket, 'open');
  socket.ping();
  await once(socket, 'pong');

  mocks.useFakeTimers();
  const beats = [];
  setInterval(() => {
    const deadline = setTimeout(() => beats.push('dead'), 200);
    socket.once('pong', () => (clearTimeout(deadline), beats.push('alive'))).ping();
  }, 500);
  expect(
    await waitForValue(
      () => beats,
      ({ length }) => length >= 4,
    ),
  ).toEqual(Array(4).fill('alive'));
});

test("a server that never answers is overtaken, and the failure names 'realtime'", async () => {
  const url = await serve(() => {});
  mocks.useFakeTimers();
  let outcome;
  get(url, { agent: false }, () => (outcome = 'answered')).on('error', () => {});
  setTimeout(() => (outcome = 'gave up'), 150);
  expect(await reportOf(waitForValue(() => outcome, 'answered', { timeout: 200 }))).toMatch(/gave up[^]*'realtime'/);
});

test('a probe that asks a server lets a fake minute pass', async () => {
  let ticks = 0;
  const url = await serve((_, response) => response.end(String(ticks)));
  mocks.useFakeTimers();
  setInterval(() => ticks++, 10_000);
  const ask = () => new Promise((resolve) => get(url, (response) => response.on('data', resolve)));
  expect(Number(await waitForValue(ask, (body) => body >= 6, { timeout: '2m' }))).toBeGreaterThanOrEqual(6);
});

const spin = (until, onEnd) => (performance.now() < until ? realImmediate(spin, until, onEnd) : onEnd());

test.each([
  ['a real timer', (send) => realTimeout(send, 400)],
  ['a chain of real immediates', (send) => spin(performance.now() + 300, send)],
  ['a child process', (send) => run('setTimeout(console.log, 300)').stdout.on('data', send)],
])('a window sees what %s does after 100 ms', async (_, start) => {
  mocks.useFakeTimers();
  const mailbox = createMailbox();
  start(mailbox.send);
  expect((await rejectionOf(refuteReceive(mailbox, undefined, { duration: '1m' }))).name).toBe('WaitError');
});

test('a clock that advances by itself does not carry a wait to a timer beyond its budget', async () => {
  // Jest runs many files in one process, and a socket that another has left open would keep this wait open too.
  const inFlight = time.clock.inFlight.bind(time.clock);
  const spy = mocks.spyOn(time.clock, 'inFlight').mockImplementation(() => ({ ...inFlight(), work: [] }));
  cleanups.push(() => spy.mockRestore());
  mocks.useFakeTimers(isVitest ? { shouldAdvanceTime: true } : { advanceTimers: true });
  let isDone = false;
  setInterval(() => {}, 500);
  setTimeout(() => (isDone = true), 19_000);
  await expect(() => isDone).not.toEventually(true, { timeout: '10s' });
});
