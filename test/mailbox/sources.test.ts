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
import { interval, Subject } from 'rxjs';
import { mocks, rejectionOf, throwing, thrownBy } from '../helpers/runner.js';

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
    afterAll(() => expect(emitter.eventNames()).toEqual(['suite']));

    test("ends a test's listeners with it, and no others", () => {
      mailbox.listen(emitter, 'test');
      expect(emitter.eventNames()).toEqual(['suite', 'test']);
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
