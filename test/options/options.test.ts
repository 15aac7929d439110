import {
  assertConsistently,
  assertEventually,
  assertReceive,
  configure,
  createMailbox,
  eventually,
  waitUntil,
} from 'expect-eventually';
import { mocks, rejectionOf, reportOf, throwing, thrownBy } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const timeoutOf = async (options) =>
  (await rejectionOf(waitUntil(() => false, { maxAttempts: 1, ...options }))).timeout;
const defaultTimeout = async () => (await rejectionOf(waitUntil(() => false))).timeout;

describe('a duration', () => {
  test.each([
    [1.5, 1.5],
    ['500', 500],
    ['12.25', 12.25],
    ['250ms', 250],
    ['2 msec', 2],
    ['2 millis', 2],
    ['1 millisecond', 1],
    ['2s', 2000],
    ['1.1s', 1100],
    ['1.25 sec', 1250],
    ['.25s', 250],
    ['1 second', 1000],
    [' 1.5 Minutes', 90_000],
    ['1\u00a0min\n', 60_000],
    ['1 minute', 60_000],
    ['1m 30s', 90_000],
    ['1h30m', 5_400_000],
    ['1 hr', 3_600_000],
    ['1 hour', 3_600_000],
    ['1d', 86_400_000],
    ['1 day', 86_400_000],
    ['Infinity', Infinity],
  ])('of %j is %d ms', async (timeout, ms) => {
    expect(await timeoutOf({ timeout })).toBe(ms);
  });

  test.each([
    '',
    ' ',
    '1,5s',
    '-1s',
    '-5',
    's',
    '2 weeks',
    '2s!',
    '1e3',
    '5 5',
    '1.s',
    '2xs',
    '2mx',
    '2hx',
    '2dx',
    '2msx',
  ])('of %j is refused', async (timeout) => {
    const error = await rejectionOf(waitUntil(() => true, { timeout }));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toBe(
      `Option "timeout" must be milliseconds (0 or more) or text such as '250ms', '2s' or '1.5 minutes', but got "${timeout}".`,
    );
  });
});

describe('a bad option', () => {
  test.each([
    [{ timeout: NaN }, RangeError, /"timeout" must be milliseconds .* got NaN/],
    [{ timeout: -1 }, RangeError, /"timeout" must be milliseconds .* got -1/],
    [{ timeout: null }, TypeError, /"timeout" must be milliseconds .* got null/],
    [{ interval: true }, TypeError, /"interval" must be milliseconds .* got true/],
    [{ delay: Infinity }, RangeError, /"delay" must be a finite duration/],
    [{ maxAttempts: 0 }, RangeError, /"maxAttempts" must be a whole number, 1 or more, but got 0/],
    [{ maxAttempts: 1.5 }, RangeError, /"maxAttempts" must be a whole number/],
    [{ maxAttempts: '3' }, TypeError, /"maxAttempts" must be a whole number/],
    [{ deadline: 5000 }, TypeError, /"deadline" must be a valid Date, but got 5000/],
    [{ deadline: new Date(NaN) }, TypeError, /"deadline" must be a valid Date/],
    [{ stableFor: '5s' }, RangeError, /"stableFor" must fit within "timeout" \(3s\), but got 5s/],
    [{ retryOn: 'all' }, TypeError, /"retryOn" must be 'any', an error class, a predicate, or a list/],
    [{ wakeOn: {} }, TypeError, /"wakeOn" must be a notifier, a mailbox, or a function/],
    [{ wakeOn: () => undefined }, TypeError, /"wakeOn" function must be a function that unsubscribes/],
    [{ signal: new AbortController() }, TypeError, /"signal" must be an AbortSignal/],
    [{ signal: new EventTarget() }, TypeError, /"signal" must be an AbortSignal/],
    [{ message: 5 }, TypeError, /"message" must be a string, but got 5/],
    [{ onTimeout: 'dump' }, TypeError, /"onTimeout" must be a function/],
    [{ fakeTimers: true }, TypeError, /"fakeTimers" must be one of "jump", "realtime", "hold", but got true/],
    [{ timout: 5 }, TypeError, /^Unknown option "timout"\. Did you mean "timeout"\? The options here are timeout, /],
    [{ timeuot: 5 }, TypeError, /Did you mean "timeout"/],
    [{ INTERVAL: 5 }, TypeError, /Did you mean "interval"/],
    [{ maxattemps: 5 }, TypeError, /Did you mean "maxAttempts"/],
    [{ time: undefined }, TypeError, /^Unknown option "time"\. The options here are/],
    [{ duration: 5 }, TypeError, /^Option "duration" does not apply here\./],
    [5000, TypeError, /^Options must be an object such as { timeout: … }, but got 5000/],
    [null, TypeError, /^Options must be an object/],
    [[], TypeError, /^Options must be an object/],
    [{ then() {} }, TypeError, /^Options must be an object .* got a promise/],
  ])('is refused before the first attempt: %j', async (options, Kind, message) => {
    const probe = mocks.fn(() => true);
    const waits = [
      eventually(probe, options),
      expect(probe).toEventually(true, options),
      expect(probe).not.toEventually(false, options),
    ];
    for (const error of await Promise.all(waits.map(rejectionOf))) {
      expect(error).toBeInstanceOf(Kind);
      expect(error.message).toMatch(message);
    }
    expect(probe).not.toHaveBeenCalled();
  });

  test.each(['timeout', 'maxAttempts', 'stableFor'])('%s does not apply to a window', async (name) => {
    await expect(assertConsistently(() => true, { [name]: 5 })).rejects.toThrow(`"${name}" does not apply here`);
  });

  test('stableFor does not apply to a receive', async () => {
    await expect(assertReceive(createMailbox(), 1, { stableFor: 5 })).rejects.toThrow('does not apply here');
  });

  test('is no fault if it is undefined', async () => {
    expect(await waitUntil(() => 1, { timeout: undefined, duration: undefined })).toBe(1);
  });

  test('that a function returns ends the wait', async () => {
    const wait = waitUntil(() => false, { interval: () => 'soon' });
    await expect(wait).rejects.toThrow(/^The result of option "interval" must be .* got "soon"/);
  });

  test("points at the user's line", async () => {
    const { stack } = await rejectionOf(waitUntil(() => true, { timout: 5 }));
    expect(stack.split('\n')[1]).toContain('options.test.ts');
  });

  test('of an inner wait is never retried', async () => {
    const block = mocks.fn(() => waitUntil(() => true, { timout: 5 }));
    await expect(eventually(block)).rejects.toThrow('Unknown option');
    await expect(assertEventually(block, { retryOn: 'any' })).rejects.toThrow('Unknown option');
    expect(block).toHaveBeenCalledTimes(2);
  });
});

describe('a subject that is no function', () => {
  test('is refused with the function form', async () => {
    expect(await reportOf(waitUntil('queued'))).toBe(
      'What a wait looks at must be a function, but got "queued". ' +
        'Each attempt calls it for a fresh value: pass () => job.status, not job.status.',
    );
    expect(await reportOf(assertEventually(Promise.resolve()))).toMatch(
      /got a promise.*\(\) => load\(\), not load\(\)/,
    );
  });
});

describe('configure', () => {
  const undos = [];
  const configured = (defaults) => undos.push(configure(defaults));
  afterEach(() => {
    for (const undo of undos.splice(0)) undo();
    delete process.env.EVENTUALLY_TIMEOUT_SCALE;
  });

  test('sets defaults, which options override', async () => {
    configured({ timeout: '1s', interval: 400, duration: 30, retryOn: RangeError, fakeTimers: 'hold' });
    const crash = throwing(new RangeError('crashed'));
    expect(await rejectionOf(waitUntil(crash))).toMatchObject({ timeout: 1000, attempts: 4 });
    expect(await rejectionOf(waitUntil(crash, { timeout: 10, interval: 5 }))).toMatchObject({ attempts: 3 });
    expect(await rejectionOf(waitUntil(crash, { retryOn: [] }))).toBeInstanceOf(RangeError);
    expect((await rejectionOf(assertConsistently(() => false))).timeout).toBe(30);
  });

  test('can be undone in any order', async () => {
    const [undoFirst, undoSecond] = [configure({ timeout: 10 }), configure({ timeout: 20 })];
    undoFirst();
    expect(await defaultTimeout()).toBe(20);
    undoSecond();
    expect(await defaultTimeout()).toBe(3000);
  });

  test('does not make a wait that can be woken poll', async () => {
    configured({ interval: 10 });
    expect((await rejectionOf(waitUntil(() => false, { wakeOn: createMailbox() }))).attempts).toBe(2);
  });

  test.each([
    [undefined, /^Defaults must be an object, but got undefined/],
    [{ delay: 5 }, /"delay" does not apply here/],
    [{ timeout: 10, timeoutScale: 0 }, /"timeoutScale" must be a number above 0/],
    [{ timeoutScale: Infinity }, /"timeoutScale" must be a number above 0/],
    [{ timeoutScale: true }, /"timeoutScale" must be a number above 0/],
  ])('refuses %j and changes nothing', async (defaults, message) => {
    expect(thrownBy(() => configure(defaults)).message).toMatch(message);
    expect(await defaultTimeout()).toBe(3000);
  });

  test('scales every timeout, but no window', async () => {
    configured({ timeoutScale: 2 });
    await assertConsistently(() => true, { duration: 50 });
    await expect(() => 1).not.toEventually(2, { timeout: 50 });
    expect(clock.elapsed).toBe(102);
    expect([await defaultTimeout(), await timeoutOf({ timeout: 10 })]).toEqual([6000, 20]);
  });

  test.each([
    ['1.5', 4500],
    ['', 3000],
    [' ', 3000],
  ])('reads a scale of %j from the environment', async (scale, timeout) => {
    process.env.EVENTUALLY_TIMEOUT_SCALE = scale;
    expect(await defaultTimeout()).toBe(timeout);
  });

  test('names a bad scale in the environment', async () => {
    process.env.EVENTUALLY_TIMEOUT_SCALE = '2x';
    await expect(waitUntil(() => true)).rejects.toThrow(/^EVENTUALLY_TIMEOUT_SCALE must be a number .* got "2x"/);
  });
});
