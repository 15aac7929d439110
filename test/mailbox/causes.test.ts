import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { PassThrough } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import { assertReceive, assertReceiveAll, createMailbox, like, refuteReceive } from 'expect-eventually';
import { refuteReceived, waitUntil } from 'expect-eventually';
import { mocks, rejectionOf, reportOf, thrownBy } from '../helpers/runner.js';

const [NOW, PATIENT] = [{ timeout: 0 }, { timeout: '20s' }];

describe('a line that has not ended', () => {
  async function written(text, options) {
    const [stream, mailbox] = [new PassThrough(), createMailbox()];
    const stop = mailbox.pipe(stream, { lines: true, ...options });
    stream.write(text);
    await waitUntil(() => stream.readableLength === 0, PATIENT);
    return { stream, mailbox, stop };
  }

  test('is told in a failure, until it ends', async () => {
    const { stream, mailbox } = await written('ready\nOverwrite? ');
    expect(await reportOf(assertReceive(mailbox, /^Overwrite/, NOW))).toMatch(/has not ended.*"Overwrite\? "/);
    stream.write('y\n');
    await assertReceive(mailbox, 'Overwrite? y', PATIENT);
    expect(await reportOf(assertReceive(mailbox, 'other', NOW))).not.toContain('has not ended');
  });

  test('is examined by every kind of refutation', async () => {
    const { mailbox } = await written('ok\nfatal: disk');
    const waits = [
      () => refuteReceive(mailbox, /fatal/, { duration: 5 }),
      () => expect(mailbox).not.toReceive(/fatal/, { maxAttempts: 2, interval: 1 }),
      async () => refuteReceived(mailbox, /fatal/),
      () => assertReceiveAll(mailbox, ['ok'], { exact: true, duration: 5 }),
      () => (mailbox.close(), refuteReceive(mailbox, /fatal/)),
    ];
    for (const wait of waits) expect(await reportOf(wait())).toMatch(/"fatal: disk"[^]*has not ended/);
    expect(mailbox.messages).toEqual(['ok']);
  });

  test('is examined without the first half of its ending', async () => {
    const { mailbox } = await written('fatal\r');
    expect(thrownBy(() => refuteReceived(mailbox, 'fatal')).message).toContain('has not ended');
  });

  test('keeps a carriage return in its middle, and loses one at its end', async () => {
    const { mailbox } = await written('10%\r20%\r');
    expect(await reportOf(assertReceive(mailbox, 'done', NOW))).toContain('no message yet: "10%\\u000d20%"');
  });

  test('is examined only at the end', async () => {
    const { stream, mailbox } = await written('error');
    const refutation = refuteReceive(mailbox, /error$/, { duration: '20s' });
    stream.write('s: 0\n');
    await assertReceive(mailbox, 'errors: 0', PATIENT);
    mailbox.close();
    await refutation;
  });

  test('goes through map, and is no message if that throws', async () => {
    const upper = await written('fatal', { map: (line) => line.toUpperCase() });
    expect(thrownBy(() => refuteReceived(upper.mailbox, 'FATAL')).message).toContain('has not ended');
    refuteReceived((await written('{"level":', { map: JSON.parse })).mailbox);
  });

  test('is dropped with its pipe', async () => {
    const { mailbox, stop } = await written('fatal');
    stop();
    expect(await reportOf(assertReceive(mailbox, 'fatal', NOW))).not.toContain('has not ended');
  });
});

describe('a target that the mailbox listens to', () => {
  function listening(target) {
    const mailbox = createMailbox();
    return { mailbox, stop: mailbox.listen(target, 'message'), report: () => reportOf(assertReceive(mailbox, 1, NOW)) };
  }

  test('has its close and its error told, and the error is still thrown', async () => {
    const socket = new EventEmitter();
    const { report, mailbox } = listening(socket);
    expect(() => socket.emit('error', new Error('reset'))).toThrow('reset');
    socket.emit('close', 1011, Buffer.from('backend down'));
    expect(await report()).toMatch(/emitted "error" with .*reset[^]*emitted "close" with 1011, Buffer "backend down"/);
    socket.emit('message', 1);
    expect(await assertReceive(mailbox)).toBe(1);
  });

  test('may be an EventTarget', async () => {
    const socket = new EventTarget();
    const { report } = listening(socket);
    socket.dispatchEvent(Object.assign(new Event('close'), { code: 1006, reason: 'lost' }));
    expect(await report()).toContain('emitted "close" with 1006, "lost"');
  });

  test('may be a MessagePort, which is half emitter and half EventTarget', async () => {
    const { port1, port2 } = new MessageChannel();
    const { report } = listening(port1);
    port2.close();
    await expect(report).toEventually(/emitted "close"/, PATIENT);
  });

  test('gets one listener for all mailboxes, and keeps none', () => {
    const socket = new EventEmitter();
    const all = [listening(socket), listening(socket)];
    all[0].stop();
    expect(socket.listenerCount('close')).toBe(1);
    all[1].stop();
    expect(socket.eventNames()).toEqual([]);
  });

  test('is asked for nothing else if it is hand-made, or a window', () => {
    const on = mocks.fn();
    listening({ on, off() {} });
    listening({ addEventListener: on, removeEventListener() {}, dispatchEvent() {}, document: {} });
    expect(on.mock.calls.map(([event]) => event)).toEqual(['message', 'message']);
  });
});

describe('a child process', () => {
  const children = [];
  afterEach(() => children.splice(0).forEach((child) => child.kill()));

  function piped(code, options, spawnOptions) {
    const [child, mailbox] = [spawn(process.execPath, ['-e', code], spawnOptions), createMailbox()];
    children.push(child);
    return { child, mailbox, stop: mailbox.pipe(child, { lines: true, ...options }) };
  }

  test('has both outputs sent, with their lines kept apart', async () => {
    const code = 'const { stdout: o, stderr: e } = process; o.write("a"); e.write("x"); o.write("b\\n"); e.write("y")';
    const options = { order: 'any', exact: true, duration: '20s', ...PATIENT };
    expect(await assertReceiveAll(piped(code, { close: true }).mailbox, ['ab', 'xy'], options)).toEqual(['ab', 'xy']);
  });

  test.each([
    ['process.exit(3)', 'exit code 3'],
    ['process.kill(process.pid, "SIGKILL")', 'signal SIGKILL'],
  ])('closes the mailbox when it has ended by %s', async (ending, text) => {
    const { mailbox } = piped(`console.error("DB_URL is not set"); ${ending}`, { close: true });
    expect(await reportOf(assertReceive(mailbox, /^listening/, PATIENT))).toMatch(
      new RegExp(`can no longer pass[^]*DB_URL[^]*${text}`),
    );
  });

  test('has its error shown above a long stack', async () => {
    const { mailbox } = piped('(function f(n) { if (n) f(n - 1); throw new Error("no " + "DB_URL"); })(20)', {
      close: true,
    });
    expect(await reportOf(assertReceive(mailbox, /^listening/, PATIENT))).toContain('Error: no DB_URL');
  });

  test('does not close the mailbox when one output ends', async () => {
    const code = 'require("fs").closeSync(1); process.stdin.on("data", () => console.error("late"))';
    const { child, mailbox } = piped(code, { close: true });
    await waitUntil(() => child.stdout.readableEnded, PATIENT);
    child.stdin.write('go');
    expect(await assertReceive(mailbox, expect.anything(), PATIENT)).toBe('late');
  });

  test.each([true, false])('is watched for as long as a child of its own writes, with close: %s', async (close) => {
    const late = JSON.stringify('setTimeout(() => console.log("fatal"), 200)');
    const code = `child_process.spawn(process.execPath, ['-e', ${late}], { stdio: 'inherit' }).unref()`;
    const { mailbox } = piped(code, { close });
    expect(await reportOf(refuteReceive(mailbox, 'fatal', { duration: '20s' }))).toContain('Received: "fatal"');
  });

  test('leaves the mailbox open without "close", and its end is still told', async () => {
    const { mailbox } = piped('process.exit(4)');
    await expect(() => reportOf(assertReceive(mailbox, 1, NOW))).toEventually(/timed out[^]*exit code 4/, PATIENT);
  });

  test('is no longer read once the pipe is stopped', () => {
    const { child, stop } = piped('');
    stop();
    expect([
      child.stdout.listenerCount('data'),
      child.stderr.listenerCount('data'),
      child.listenerCount('exit'),
    ]).toEqual([0, 0, 0]);
  });

  test('that cannot start fails receives and refutations', async () => {
    const mailbox = createMailbox();
    mailbox.pipe(spawn('./no-such-program'), { lines: true, close: true });
    expect((await rejectionOf(assertReceive(mailbox, 1, PATIENT))).code).toBe('ENOENT');
    expect((await rejectionOf(refuteReceive(mailbox))).code).toBe('ENOENT');
  });

  test('that could not start fails a refutation, also if it is piped after its error', async () => {
    const [child, mailbox] = [spawn('./no-such-program'), createMailbox()];
    await once(child, 'error');
    mailbox.pipe(child, { lines: true, close: true });
    expect(await reportOf(refuteReceive(mailbox, /fatal/, { duration: '3s' }))).toContain('could not start');
  });

  test('that had ended before it was piped fails a refutation, if it wrote anything', async () => {
    const pipedLate = async (code) => {
      const [child, mailbox] = [spawn(process.execPath, ['-e', code]), createMailbox()];
      await once(child, 'close');
      mailbox.pipe(child, { lines: true, close: true });
      return mailbox;
    };
    const crashed = await pipedLate('console.error("fatal"); process.exit(3)');
    expect(await reportOf(refuteReceive(crashed, /fatal/))).toMatch(/exit code 3.*its output is gone/);
    await refuteReceive(await pipedLate(''), /fatal/);
  });

  test('with no output is refused', () => {
    expect(() => piped('', {}, { stdio: 'ignore' })).toThrow("Start it with stdio: 'pipe'");
  });
});

describe('deferred', () => {
  test('lets the test answer calls in any order, or never', async () => {
    const calls = createMailbox();
    const search = mocks.fn(calls.deferred());
    const replies = Promise.allSettled([search('a', 1), search('b')]);
    void search('never answered');
    (await assertReceive(calls, like({ args: ['b'] }))).reject('down');
    (await assertReceive(calls, like({ args: ['a', 1] }))).resolve(['ada']);
    expect(await replies).toEqual([
      { status: 'fulfilled', value: ['ada'] },
      { status: 'rejected', reason: 'down' },
    ]);
  });
});

describe('a target that keeps failing', () => {
  const reportAfter = (messages) => {
    const [target, mailbox] = [new EventTarget(), createMailbox()];
    mailbox.listen(target, 'message');
    for (const message of messages) target.dispatchEvent(Object.assign(new Event('error'), { message }));
    return reportOf(assertReceive(mailbox, 'any', NOW));
  };

  test('is told of once for each run of the same error', async () => {
    expect((await reportAfter(['a', 'b', 'c', 'c', 'c'])).match(/(?<=emitted "error" with ).*/g)).toEqual([
      '"a".',
      '"b".',
      '"c".',
    ]);
  });

  test('is told of ten times at most', async () => {
    const report = await reportAfter(Array.from({ length: 12 }, (_, i) => `try ${i}`));
    expect(report.match(/(?<=try )\d+/g).map(Number)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
  });
});

test('a check that does not wait refuses options', () => {
  expect(() => refuteReceived(createMailbox(), 'a', NOW)).toThrow(
    'refuteReceived does not wait, so it takes no options.',
  );
});

test('a message that a receive has found is its own, although the mailbox is cleared', async () => {
  const mailbox = createMailbox();
  const received = assertReceive(mailbox, 'a');
  mailbox.send('a');
  mailbox.clear();
  expect([await received, mailbox.size]).toEqual(['a', 0]);
});
