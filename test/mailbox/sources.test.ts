import { spawn } from 'node:child_process';
import { EventEmitter, getEventListeners, once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import {
  assertReceive,
  assertReceiveAll,
  assertReceived,
  configure,
  createMailbox,
  like,
  refuteReceive,
  waitUntil,
} from 'expect-eventually';
import { from, interval, Subject } from 'rxjs';
import { mocks, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

// Starting a process can be slow on a busy machine.
afterAll(configure({ timeout: '20s' }));

const crash = new Error('crashed');
const briefly = { duration: 10 };
let mailbox;
beforeEach(() => void (mailbox = createMailbox()));

describe('listen', () => {
  test("sends an EventEmitter's one argument, or the array of several", () => {
    const emitter = new EventEmitter();
    const stop = mailbox.listen(emitter, 'job');
    for (const args of [[], ['a'], ['a', 'b']]) emitter.emit('job', ...args);
    stop();
    emitter.emit('job', 'late');
    expect(mailbox.messages).toEqual([undefined, 'a', ['a', 'b']]);
  });

  test("sends an EventTarget's events, until the mailbox closes", () => {
    const [target, event] = [new EventTarget(), new Event('ping')];
    mailbox.listen(target, 'ping');
    target.dispatchEvent(event);
    expect(assertReceived(mailbox)).toBe(event);
    mailbox.close();
    mailbox.listen(target, 'ping');
    expect(getEventListeners(target, 'ping')).toEqual([]);
  });

  test('takes a symbol, and an emitter that has only addListener', () => {
    const [emitter, event] = [Object.assign(new EventEmitter(), { on: undefined }), Symbol('event')];
    mailbox.listen(emitter, event);
    emitter.emit(event, 1);
    expect(mailbox.messages).toEqual([1]);
  });

  test('refuses what it could not stop listening to, and a missing event', () => {
    expect(() => mailbox.listen({ on() {} }, 'job')).toThrow('The target must be an EventEmitter or an EventTarget');
    expect(() => mailbox.listen(new EventEmitter())).toThrow('The event must be a string or a symbol');
  });

  describe('across tests', () => {
    const emitter = new EventEmitter();
    beforeAll(() => void createMailbox().listen(emitter, 'suite'));
    const listeners = () => ['suite', 'test'].map((event) => emitter.listenerCount(event));
    afterAll(() => expect(listeners()).toEqual([1, 0]));

    test("ends a test's listeners with it, and no others", () => {
      mailbox.listen(emitter, 'test');
      expect(listeners()).toEqual([1, 1]);
    });
  });
});

describe('pipe', () => {
  test('sends the chunks of a stream, and nothing at its end', async () => {
    mailbox.pipe(Readable.from(['a', 'b']));
    await assertReceiveAll(mailbox, ['a', 'b']);
    await refuteReceive(mailbox, undefined, briefly);
  });

  test('leaves a Node stream open when it stops, and loses nothing', async () => {
    const stream = new PassThrough({ objectMode: true });
    for (const chunk of ['a', 'b']) {
      stream.write(chunk);
      await refuteReceive(mailbox, undefined, briefly);
      const stop = mailbox.pipe(stream);
      await assertReceive(mailbox, chunk);
      stop();
    }
    expect(stream.listenerCount('error')).toBe(0);
  });

  test("keeps what comes after it stops for a Node stream's next listener", async () => {
    const stream = new PassThrough({ objectMode: true });
    createMailbox().pipe(stream)();
    stream.write('a');
    await refuteReceive(mailbox, undefined, briefly);
    stream.on('data', mailbox.send).write('b');
    await assertReceiveAll(mailbox, ['a', 'b']);
  });

  test("leaves a Node stream's other readers alone", () => {
    const stream = new PassThrough().on('data', () => {});
    mailbox.pipe(stream)();
    expect(stream.isPaused()).toBe(false);
  });

  test('leaves a web stream open when it stops, and loses nothing', async () => {
    let controller;
    const stream = new ReadableStream({ start: (it) => (controller = it) });
    mailbox.pipe(stream)();
    controller.enqueue('a');
    mailbox.pipe(stream);
    await assertReceive(mailbox, 'a');
    controller.error(crash);
    expect(await rejectionOf(assertReceive(mailbox))).toBe(crash);
  });

  test('reports a stream that had failed already', async () => {
    const stream = new PassThrough().destroy(crash);
    await once(stream, 'error');
    mailbox.pipe(stream);
    expect(await rejectionOf(assertReceive(mailbox))).toBe(crash);
  });

  test('sends the values of an Observable', async () => {
    mailbox.pipe(interval(1));
    expect(await assertReceive(mailbox, (n) => n > 1)).toBe(2);
  });

  test('unsubscribes from an Observable', () => {
    const subject = new Subject();
    mailbox.pipe(subject)();
    expect(subject.observed).toBe(false);
  });

  test('ends an async iterable, and sends nothing more', async () => {
    const cleanUp = mocks.fn();
    async function* count() {
      try {
        for (let n = 0; ; n++) yield await new Promise((resolve) => setTimeout(resolve, 1, n));
      } finally {
        cleanUp();
      }
    }
    const stop = mailbox.pipe(count());
    await waitUntil(() => mailbox.size);
    stop();
    const { size } = mailbox;
    await expect(cleanUp).toEventuallyHaveBeenCalled();
    expect(mailbox.size).toBe(size);
  });

  test.each([
    ['a stream', () => new PassThrough({ objectMode: true }), 'write', 'destroy'],
    ['an Observable', () => new Subject(), 'next', 'error'],
  ])('fails receives that nothing buffered can satisfy with the error of %s', async (_, create, send, fail) => {
    const source = create();
    mailbox.pipe(source);
    source[send]('a');
    await waitUntil(() => mailbox.size);
    const pending = rejectionOf(assertReceive(mailbox, 'b', { timeout: Infinity }));
    source[fail](crash);
    expect(await pending).toBe(crash);
    expect(await rejectionOf(refuteReceive(mailbox, 'b'))).toBe(crash);
    expect(await assertReceive(mailbox)).toBe('a');
  });

  test('refuses an array', () => {
    expect(() => mailbox.pipe([1])).toThrow('The source must be an async iterable or an Observable');
  });
});

describe('the end of a source', () => {
  describe.each([
    ['a Node stream', (values) => Readable.from(values)],
    ['a web stream', (values) => ReadableStream.from(values)],
    ['an async iterable', (values) => Readable.from(values).iterator()],
    ['an Observable', from],
  ])('that is %s', (_, create) => {
    test('closes the mailbox with "close", after the last line', async () => {
      mailbox.pipe(create(['a\nb']), { lines: true, close: true });
      expect(await reportOf(assertReceive(mailbox, 'c', { timeout: Infinity }))).toContain('closed: its source ended');
      expect(mailbox.messages).toEqual(['a', 'b']);
    });

    test('otherwise leaves it open, and is told in a failure', async () => {
      mailbox.pipe(create([]));
      const report = () => reportOf(assertReceive(mailbox, 'a', { timeout: 1 }));
      await expect(report).toEventually(expect.stringContaining('A source piped into the mailbox ended.'));
      mailbox.send('a');
      assertReceived(mailbox, 'a');
    });

    test('means nothing once the pipe has stopped', async () => {
      mailbox.pipe(create === from ? new Subject() : create([]), { close: true })();
      expect(await reportOf(assertReceive(mailbox, 'a', { timeout: 10 }))).not.toContain('ended');
    });
  });

  test.each([
    ['has ended already', (stream) => once(stream.end().resume(), 'end')],
    ['was destroyed already', (stream) => once(stream.destroy(), 'close')],
    ['is destroyed later', (stream) => void setTimeout(() => stream.destroy())],
  ])('is seen on a stream that %s', async (_, end) => {
    const stream = new PassThrough();
    await end(stream);
    mailbox.pipe(stream, { close: true });
    expect(await reportOf(assertReceive(mailbox))).toContain('its source ended');
    expect(stream.listenerCount('close') + stream.listenerCount('data')).toBe(0);
  });

  test('is not taken for an end when it is an error', async () => {
    const stream = new PassThrough();
    mailbox.pipe(stream, { close: true });
    await new Promise((resolve) => stream.destroy(crash).on('close', resolve));
    expect(await rejectionOf(refuteReceive(mailbox))).toBe(crash);
  });
});

describe('lines', () => {
  const linesOf = (chunks) => (mailbox.pipe(from(chunks), { lines: true }), mailbox.messages);

  test('are the same wherever the bytes are cut', () => {
    const bytes = Buffer.from('né\r\n\n🍵 a\rb\nend');
    for (let i = 0; i <= bytes.length; i++) {
      for (let j = i; j <= bytes.length; j++) {
        mailbox = createMailbox();
        const chunks = [bytes.subarray(0, i), bytes.subarray(i, j), bytes.subarray(j)];
        expect(linesOf(chunks)).toEqual(['né', '', '🍵 a\rb', 'end']);
      }
    }
  });

  test('come from strings and array buffers too, and a final ending adds none', () => {
    expect(linesOf(['a', new Uint8Array([98, 10]).buffer])).toEqual(['ab']);
  });

  test.each([[['\uFEFFa\n\uFEFFb']], [['', '\uFEFF', 'a\n', '\uFEFFb']], [[Buffer.from('\uFEFFa\n\uFEFFb')]]])(
    'lose only a leading byte order mark: %j',
    (chunks) => expect(linesOf(chunks)).toEqual(['a', '\uFEFFb']),
  );

  test('show a character that the end cut short', () => {
    expect(linesOf([Buffer.from('né').subarray(0, 2)])).toEqual(['n\uFFFD']);
  });

  test('have a limit, and no part of a longer one is sent', async () => {
    const longest = 'x'.repeat(10_000_000);
    const lengths = linesOf([longest, '\r', '\n', longest, 'x', 'rest\nok\n']).map(({ length }) => length);
    expect(lengths).toEqual([10_000_000, 2]);
    expect(await reportOf(refuteReceive(mailbox, 'rest'))).toContain('the limit is 10000000 characters');
  });

  test('cannot be made of objects', async () => {
    linesOf([{}]);
    expect(await reportOf(assertReceive(mailbox))).toContain('With "lines", a chunk must be a string or bytes');
  });
});

describe('map', () => {
  test("gets an event's arguments, a value or a line", () => {
    const [emitter, map] = [new EventEmitter(), (...args) => args];
    mailbox.listen(emitter, 'job', { map });
    emitter.emit('job', 1, 2);
    mailbox.pipe(from([3]), { map });
    mailbox.pipe(from(['4\n5']), { lines: true, map });
    expect(mailbox.messages).toEqual([[1, 2], [3], ['4'], ['5']]);
  });

  test.each([
    ['listen', (stream, map) => mailbox.listen(stream, 'data', { map })],
    ['pipe', (stream, map) => mailbox.pipe(stream, { map })],
  ])('that throws in %s fails receives, and never disturbs the sender', async (_, feed) => {
    const stream = new PassThrough({ objectMode: true });
    feed(stream, (n) => (n === 2 ? throwing(crash)() : n));
    const pending = rejectionOf(assertReceive(mailbox, 2, { timeout: Infinity }));
    for (const n of [1, 2, 3]) stream.write(n);
    await once(stream.end(), 'end');
    expect(await pending).toBe(crash);
    expect(await rejectionOf(refuteReceive(mailbox, 2))).toBe(crash);
    await assertReceiveAll(mailbox, [1, 3]);
  });

  test('that is async fails a refutation, which could never match its promise', async () => {
    mailbox.pipe(from([1]), { map: () => Promise.reject(crash) });
    expect(await reportOf(refuteReceive(mailbox, 1))).toContain('Option "map" must be synchronous');
  });
});

test.each([
  ['pipe', { line: true }, 'Unknown option "line". Did you mean "lines"?'],
  ['pipe', { lines: 'yes' }, 'Option "lines" must be one of true, false'],
  ['pipe', { close: 1 }, 'Option "close" must be one of true, false'],
  ['pipe', { map: 'json' }, 'Option "map" must be a function'],
  ['listen', { lines: true }, 'Unknown option "lines"'],
  ['listen', { map: null }, 'Option "map" must be a function'],
  ['listen', JSON.parse, 'Options must be an object such as { map: … }'],
])('%s refuses the options %j before it touches the source', (method, options, message) => {
  const stream = new PassThrough();
  expect(() => mailbox[method](stream, ...(method === 'listen' ? ['data'] : []), options)).toThrow(message);
  expect(stream.readableFlowing).toBe(null);
});

describe('monitor', () => {
  const node = (code) => spawn(process.execPath, ['-e', code]);
  const worker = (code) => new Worker(code, { eval: true });

  async function reasonOf(task) {
    const ref = mailbox.monitor(task);
    const { reason } = await assertReceive(mailbox, like({ type: 'down', ref }));
    await refuteReceive(mailbox, undefined, briefly);
    return reason;
  }

  test("sends a promise's value or error, under refs that are never equal", async () => {
    const refs = [mailbox.monitor(Promise.resolve(5)), mailbox.monitor(Promise.reject(crash))];
    expect(await assertReceive(mailbox, like({ ref: refs[1] }))).toEqual({ type: 'down', ref: refs[1], reason: crash });
    expect(await assertReceive(mailbox)).toEqual({ type: 'down', ref: refs[0], reason: 'normal', value: 5 });
  });

  describe.each([
    ['', 'normal'],
    ['process.exit(3)', 3],
    ['process.kill(process.pid, "SIGKILL")', 'SIGKILL'],
  ])('a child process that runs %j', (code, reason) => {
    test('while it runs', async () => {
      const child = node(code);
      expect(await reasonOf(child)).toBe(reason);
      expect(child.listenerCount('exit') + child.listenerCount('error')).toBe(0);
    });

    test('when it has ended already', async () => {
      const child = node(code);
      await once(child, 'exit');
      expect(await reasonOf(child)).toBe(reason);
    });
  });

  describe('a child process whose output', () => {
    /** Exits when the test says so, whatever the state of its output. */
    function fakeChild() {
      const child = Object.assign(new EventEmitter(), { exitCode: null, signalCode: null });
      const stdio = [null, new PassThrough(), new PassThrough(), new PassThrough()];
      const exit = () => child.emit('exit', (child.exitCode = 0), null);
      return Object.assign(child, { stdio, stdout: stdio[1], stderr: stdio[2], exit });
    }
    const down = like({ type: 'down', reason: 'normal' });

    describe('on a virtual clock', () => {
      useVirtualClock();

      test.each(['before', 'after'])('comes after its exit is down last, if monitored %s that', async (when) => {
        const child = fakeChild();
        for (const stream of child.stdio.slice(1)) mailbox.pipe(stream, { lines: true });
        if (when === 'after') child.exit();
        mailbox.monitor(child);
        if (when === 'before') child.exit();
        for (const fd of [1, 2, 3]) clock.after(fd, () => child.stdio[fd].end(`fd ${fd}`));
        await assertReceiveAll(mailbox, ['fd 1', 'fd 2', 'fd 3', down]);
        expect(clock.elapsed).toBe(3);
      });

      test('is held up by a stall is still down last', async () => {
        const child = fakeChild();
        mailbox.pipe(child.stdout, { lines: true });
        mailbox.monitor(child);
        child.exit();
        clock.stall(500);
        clock.after(10, () => child.stdout.end('last'));
        await assertReceiveAll(mailbox, ['last', down]);
      });

      test('nobody reads is down at once', () => {
        const child = fakeChild();
        mailbox.monitor(child);
        child.exit();
        assertReceived(mailbox, down);
      });

      test('is still open leaves nothing behind when the mailbox closes', () => {
        const child = fakeChild();
        child.stdout.on('data', () => {});
        mailbox.monitor(child);
        child.exit();
        mailbox.close();
        expect([clock.pending, child.stdout.listenerCount('close')]).toEqual([0, 0]);
      });
    });

    test('is long is down after all of it', async () => {
      const child = node('process.stdout.write("line\\n".repeat(100_000) + "last")');
      mailbox.pipe(child.stdout, { lines: true });
      mailbox.monitor(child);
      await assertReceiveAll(mailbox, ['last', down]);
    });

    test('a process of its own keeps open is down all the same, also under fake timers', async () => {
      // It writes until its pipe is closed.
      const chatter = 'setInterval(() => process.stdout.write("more\\\\n"), 5)';
      const child = node(`child_process.spawn(process.execPath, ['-e', '${chatter}'], { stdio: 'inherit' }).unref();
        console.log('started')`);
      mocks.useFakeTimers();
      try {
        mailbox.pipe(child.stdout, { lines: true });
        mailbox.monitor(child);
        await assertReceiveAll(mailbox, ['started', down]);
        await assertReceive(mailbox, 'more');
      } finally {
        mocks.useRealTimers();
        for (const stream of child.stdio) stream.destroy();
      }
    });
  });

  test('a Worker, after its output', async () => {
    const task = new Worker('process.stdout.write("a\\nb")', { eval: true, stdout: true });
    mailbox.pipe(task.stdout, { lines: true });
    mailbox.monitor(task);
    await assertReceiveAll(mailbox, ['a', 'b', like({ type: 'down' })]);
  });

  test('a Worker that throws, after its last message', async () => {
    const task = worker(
      'for (let n = 0; n < 3000; n++) require("worker_threads").parentPort.postMessage(n); throw Error("x")',
    );
    mailbox.listen(task, 'message');
    mailbox.monitor(task);
    await assertReceiveAll(mailbox, [2999, like({ type: 'down', reason: { message: 'x' } })]);
  });

  test('a Worker, by the time that it is terminated', async () => {
    const task = worker('setInterval(() => {}, 1000)');
    mailbox.monitor(task);
    await task.terminate();
    assertReceived(mailbox, like({ type: 'down' }));
  });

  test('a child process that cannot start', async () => {
    expect(await reasonOf(spawn('/no/such/program'))).toMatchObject({ code: 'ENOENT' });
  });

  test('a child process that lives on after an error', async () => {
    const child = node('');
    const reason = reasonOf(child);
    child.emit('error', crash);
    expect(await reason).toBe('normal');
  });

  test('a Worker', async () => {
    expect(await reasonOf(worker(''))).toBe('normal');
    expect(await reasonOf(worker('process.exit(3)'))).toBe(3);
    expect(await reasonOf(worker('throw new Error("crashed")'))).toMatchObject({ message: 'crashed' });
  });

  test('a Worker that has ended already is never taken for normal', async () => {
    const ended = worker('process.exit(3)');
    await once(ended, 'exit');
    expect((await reasonOf(ended)).message).toContain('its exit code is unknown');
  });

  test('lets go of a task when the mailbox closes', async () => {
    const child = node('');
    mailbox.monitor(child);
    mailbox.close();
    expect(child.listenerCount('exit')).toBe(0);
    await once(child, 'exit');
  });

  test.each([[() => 1], [{ exitCode: 0 }], [{ threadId: 1 }], [null]])('refuses %j', (task) => {
    expect(() => mailbox.monitor(task)).toThrow('The task must be a promise, a ChildProcess or a Worker');
  });
});

describe('callback', () => {
  const swallow = (action) => Promise.resolve().then(action).catch(mocks.fn());

  test('sends its arguments, then returns what impl does', () => {
    const owner = {
      base: 1,
      add: mailbox.callback(function (a, b) {
        return this.base + a + b + mailbox.size;
      }),
    };
    expect([owner.add(10, 100), mailbox.callback()()]).toEqual([112, undefined]);
    expect(mailbox.messages).toEqual([[10, 100], []]);
  });

  test.each([
    ['sync', (n) => expect(n).toBe(2)],
    ['async', async (n) => expect(await n).toBe(2)],
  ])('fails the pending receive with a %s assertion that the caller swallows', async (_, impl) => {
    const pending = rejectionOf(assertReceive(mailbox, ['never']));
    await swallow(() => mailbox.callback(impl)(1));
    expect((await pending).message).toMatch(/to be 2|toBe/);
  });

  test('fails the next receive if none is pending, and only that one', async () => {
    const failure = thrownBy(mailbox.callback(() => expect(1).toBe(2)));
    expect(await rejectionOf(assertReceive(mailbox))).toBe(failure);
    expect(await assertReceive(mailbox)).toEqual([]);
  });

  test('leaves other errors to the caller, since impl may stand for a service that fails', async () => {
    expect(thrownBy(mailbox.callback(throwing(crash)))).toBe(crash);
    expect(await rejectionOf(mailbox.callback(() => Promise.reject(crash))())).toBe(crash);
    await assertReceiveAll(mailbox, [[], []]);
  });

  test('refuses an impl that is no function', () => {
    expect(() => mailbox.callback('reply')).toThrow('The argument of callback() must be a function');
  });
});

describe('a pipe that is stopped', () => {
  test('leaves a stream flowing for its other listener, and leaves none of its own', async () => {
    const [stream, chunks] = [new PassThrough({ encoding: 'utf8' }), []];
    const count = () => ['data', 'end', 'close', 'error'].map((event) => stream.listenerCount(event));
    stream.on('data', (chunk) => chunks.push(chunk));
    const before = count();
    createMailbox().pipe(stream)();
    expect([count(), stream.readableFlowing]).toEqual([before, true]);
    stream.write('a');
    await expect(() => chunks).toEventually(['a']);
  });

  test.each([{}, { lines: true }])('sends nothing more from an Observable that cannot be left: %j', async (options) => {
    let observer;
    const map = mocks.fn();
    mailbox.pipe({ subscribe: (it) => void (observer = it) }, { ...options, map, close: true })();
    observer.next('late\n');
    observer.error(crash);
    observer.complete();
    mailbox.send('open');
    await assertReceiveAll(mailbox, ['open'], { exact: true, ...briefly });
    expect(map).not.toHaveBeenCalled();
  });

  test('unsubscribes once, and needs no way to end an iterator', () => {
    const unsubscribe = mocks.fn();
    const mailbox = createMailbox();
    const stop = mailbox.pipe({ subscribe: () => ({ unsubscribe }) });
    mailbox.pipe({ [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) });
    stop();
    stop();
    mailbox.close();
    expect(unsubscribe).toHaveBeenCalledTimes(1);
  });
});

test.each([
  ['one character too many', 'x'],
  ['two, of which the last is a carriage return', 'x\r'],
])('a line with %s is too long', async (_, excess) => {
  const mailbox = createMailbox();
  mailbox.pipe(from(['x'.repeat(10_000_000) + excess]), { lines: true });
  expect(await reportOf(assertReceive(mailbox))).toContain('characters. Pipe the source without "lines".');
});
