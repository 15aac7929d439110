// Which wait no-sleep suggests, and where it suggests none.
import { consistently, eventually, reported } from './sleep-cases.js';
import { check, inTest } from './tester.js';

const marked = (checks, before) => inTest(`${before} ‹await sleep(50);› «${checks}»`);
const happened = (checks, before = '', rest = {}) => eventually(marked(checks, before), rest);
const didNotHappen = (checks, before = '', rest = {}) => consistently(marked(checks, before), rest);
const none = (checks, before = '') => reported(inTest(`${before} await sleep(50); ${checks}`));
const result = true;

check('something happened', 'no-sleep', {
  invalid: [
    happened("expect(job.status).toBe('done'); expect(spy).toHaveBeenCalledWith(expect.any(String));"),
    happened('expect(await db.get(id)).toMatchObject({ rows: 2 });'),
    happened("await expect(api.getJob(id)).resolves.toEqual({ status: 'done' });"),
    happened('expect(queue.items().map((item) => item.id).sort()).toEqual([1, 2]);'),
    happened('expect(job.result).not.toBeNull();'),
    happened('expect(isDone).toBe(true);', 'let isDone = false; job.then(() => { isDone = true; });'),
    happened("expect(seen).toEqual(['a']);", 'const seen = []; listen((name) => seen.push(name));'),
    happened("expect(job.status).toBe('done');", 'const job = await startJob();'),
    happened('expect(result.current).toBe(1);', 'const { result } = renderHook(useCount);'),
    happened('expect(spy).toHaveBeenCalledTimes(2);', 'expect(spy).toHaveBeenCalledTimes(1); save();'),
    happened("expect(job.status).toBe('done');", "expect(job.status).toBe('pending');"),
    happened(
      "expect(spy).toHaveBeenCalledWith('b');",
      "expect(spy).toBeCalledWith('a'); expect(spy).toBeCalledTimes(1);",
    ),
    happened("expect(cache.get('a')).toBeUndefined();", "expect(cache.get('a')).toBe(1);"),
    happened("expect(screen.queryByText('Busy')).toBeNull();", "await screen.findByText('Busy');"),
    happened("expect(list).not.toContain('a');", "expect(list).toContain('a');"),
    happened('expect(job.rows).toBe(rows);', 'const rows = 2;'),
  ],
});

check('assertions that the runner does not count', 'no-sleep', {
  invalid: [
    happened("assert.equal(job.status, 'done');", '', { result }),
    happened("assert(job.status === 'done');", '', { result }),
    happened('sinon.assert.calledOnce(spy);', '', { result }),
    happened('expect(job.isDone).to.be.true;', '', { result }),
    happened("screen.getByText('Saved');", '', { result }),
    happened('strictEqual(job.rows, 2);', "const { strictEqual } = require('node:assert');", { result }),
    didNotHappen('sinon.assert.notCalled(spy);', '', { result }),
    didNotHappen('refuteReceived(mailbox);', '', { result }),
  ],
});

check('nothing happened', 'no-sleep', {
  invalid: [
    didNotHappen("expect(spy).not.toHaveBeenCalledWith('a'); expect(other).not.toBeCalled();"),
    didNotHappen('expect(spy).toHaveBeenCalledTimes(0);'),
    didNotHappen('expect(spy.mock.calls).toHaveLength(0);'),
    didNotHappen('expect(spy.mock.calls.length).toBe(0);'),
    didNotHappen('expect(errors).toEqual([]);'),
    didNotHappen('expect(a).toBeNull();', 'let a = null; on((b) => { a = b; }); expect(a).toBeNull(); finish();'),
    didNotHappen('expect(rowCount).toBe(1);', 'expect(rowCount).toBe(1); finish();'),
    didNotHappen('expect(ticks).toBe(3);', 'expect(ticks).toBe(3); clearInterval(timer);'),
    didNotHappen('expect(job.rows).toBe(3);', 'expect(job.rows).toBe(3); expect(job.getId()).toBe(1);'),
    didNotHappen('expect(mailbox).not.toHaveReceived();'),
    didNotHappen('expect(isDone).toBe(false);', 'let isDone = false; job.then(() => { isDone = true; });'),
    didNotHappen('expect(seen).toHaveLength(0);', 'const seen = []; listen((name) => seen.push(name));'),
    didNotHappen('expect(spy).toHaveBeenCalledTimes(1);', 'expect(spy).toHaveBeenCalledOnce(); save();'),
    didNotHappen('expect(spy).toHaveBeenCalledTimes(1);', 'await expect(spy).toEventuallyHaveBeenCalledTimes(1);'),
    didNotHappen('expect(spy).toHaveBeenCalledTimes(1);', 'await waitFor(() => expect(spy).toBeCalledTimes(1));'),
    didNotHappen("expect(job.status).toBe('queued');", 'expect(job.status).toEqual("queued");'),
    didNotHappen("expect(job.status).toBe('queued');", "await expect(() => job.status).toEventually('queued');"),
    didNotHappen("expect(job.status).toBe('queued');", "await expectEventually(() => job.status).toBe('queued');"),
  ],
});

check('assertions that could mean either', 'no-sleep', {
  invalid: [
    none('expect(spy).toHaveBeenCalled(); expect(other).not.toHaveBeenCalled();'),
    none("expect(job.status).toBe('done'); expect(job.error).toBeUndefined();"),
    none('expect(socket.isOpen).toBe(false);'),
    none('expect(queue.items()).toHaveLength(0);'),
    none("expect(screen.queryByText('Busy')).not.toBeInTheDocument();"),
    none("expect(job.status).not.toBe('failed');"),
    none('expect(job.attempts).toBeLessThan(3);'),
    none("expect(job.status).toBe('pending');"),
    none("expect(seen).toEqual(expect.not.arrayContaining(['a']));"),
    none('assert(!job.error);'),
    none("expect(job.status !== 'failed').toBe(true);"),
    none("expect(job.status).toBe('idle');", "expect(job.status).toBe('idle'); job.run();"),
    none('expect(spy).toHaveBeenCalledTimes(1);', 'expect(spy).toHaveBeenCalledTimes(1); spy.mockClear(); save();'),
    none('expect(spy).toHaveBeenCalledTimes(1);', 'await waitFor(() => expect(spy).toHaveBeenCalled());'),
    none("expect(job.status).toBe('done');", "await waitUntil(() => job.status === 'done');"),
    none("expect(cache.get('a')).toBe(1);", "cache.set('a', 1);"),
    none(
      'expect(isBusy).toBe(false);',
      'let isBusy = false; job.on(() => { isBusy = true; }, () => { isBusy = false; });',
    ),
    none('expect(state.rows).toBe(1);', 'const state = { rows: 1 }; stop(state);'),
    none('/* In series this takes at least 150 ms. */ expect(job.rows).toBe(2);'),
    none('expect(spy).toHaveBeenCalledTimes(1);', 'emit(); unsubscribe();'),
    none('/* still open */ expect(socket.isOpen).toBe(true);'),
    reported("it('does not retry', async () => { await sleep(50); expect(job.attempts).toBe(1); });"),
  ],
});

check('a value that was taken earlier', 'no-sleep', {
  invalid: [
    none("expect(status).toBe('done');", 'const status = job.status;'),
    none("expect(status).toBe('done');", 'const { status } = job;'),
    none("expect(status).toBe('done');", 'let status; status = job.refresh();'),
    none('expect(rows.length).toBe(2);', 'const rows = await db.all();'),
    none('expect(state.rows).toBe(2);', 'const state = store.getState();'),
    none('expect(copy).toEqual([1]);', 'const copy = [...seen];'),
    none('expect(Object.keys(copy)).toHaveLength(1);', 'const copy = { ...job };'),
    none('expect({ status }).toEqual({ status: 1 });', 'const status = job.status;'),
    none('expect(spy).toHaveBeenCalledTimes(before);', 'const before = spy.mock.calls.length;'),
    none('expect(ticks).toBe(before);', 'let ticks = 0; start(() => ticks++); const before = ticks;'),
    none('expect(job.rows).toBe(before);', 'const before = measure();'),
    reported(
      `import { job } from './job.js'; ${inTest('const rows = job.rows; await sleep(50); expect(rows).toBe(2);')}`,
    ),
    none('await expect(promise).resolves.toBe(1);'),
    none('expect(spy).toHaveBeenCalled(); const rows = db.all(); expect(rows).toHaveLength(1);'),
  ],
});

check('assertions that cannot be repeated', 'no-sleep', {
  invalid: [
    none('expect(job).toMatchSnapshot();'),
    none('expect(spy).toHaveBeenCalled(); expect(job.rows).toMatchInlineSnapshot(`2`);'),
    none('expect(true).toBe(true);'),
    none('expect.soft(job.rows).toBe(2);'),
    none('expect(queue.shift()).toBe(1);'),
    none('expect(rows++).toBe(1);'),
    none("expect(await api.post('/jobs')).toBe(1);"),
    none("expect(cache.getOrSet('a', load)).toBe(1);"),
    none('expect(throttled()).toBe(1);'),
    none('expect(getRows()).toBe(1);', 'const getRows = () => ++rows;'),
    none('expect(await response.json()).toEqual({ rows: 2 });'),
    none('expect(() => job.rows).toThrow();'),
    none("expect(mailbox).toHaveReceived('a');"),
    none('expect(api.getJob(id)).resolves.toBe(1);'),
    none('expect(spy).toHaveBeenCalled;'),
    eventually(inTest('‹await sleep(50);› «expect(job.rows).toBe(2);» job.reset(); expect(job.rows).toBe(0);')),
  ],
});

const timed = (length, waitOptions) =>
  eventually(`const SECOND = 1000; ${inTest(`‹await sleep(${length});› «expect(job.rows).toBe(2);»`)}`, {
    waitOptions,
  });

check('the time that the sleep gave', 'no-sleep', {
  invalid: [
    timed('2 * SECOND'),
    timed('5 * SECOND', '{ timeout: 5 * SECOND }'),
    timed('config.retryAfter', '{ timeout: config.retryAfter }'),
    reported(inTest('await sleep(0); expect(spy).not.toHaveBeenCalled();')),
    reported(inTest('for (const n of [1, 2]) { await sleep(50); expect(job.rows).toBe(n); }')),
    none('expect(job.rows).toBe(2); finish(); expect(onError).not.toHaveBeenCalled();'),
    none('expect(job.rows).toBe(2); await assertConsistently(() => job.isOpen);'),
    {
      code: inTest('await sleep(50); expect(a).toBe(1); await sleep(9); expect(a).toBe(2);'),
      errors: [
        { messageId: 'sleep', suggestions: 1 },
        { messageId: 'sleep', suggestions: 1 },
      ],
    },
    none('expect(job.rows).toBe(2); await sleep(50); finish();'),
    {
      code: inTest('await sleep(50); expect(a).toBe(1); await sleep(9); expect(a).toBe(1);'),
      errors: [
        { messageId: 'sleep', suggestions: 0 },
        { messageId: 'sleep', suggestions: 1 },
      ],
    },
  ],
});
