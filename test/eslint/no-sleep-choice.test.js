// Where no-sleep makes its three suggestions, which options they have, and where it makes none.
import { replaced, reported } from './sleep-cases.js';
import { check, inTest } from './tester.js';

const three = (checks, rest = {}, before = '') => replaced(inTest(`${before} ‹await sleep(50);› «${checks}»`), rest);
const none = (checks, before = '') => reported(inTest(`${before} await sleep(50); ${checks}`));
const result = true;
const retryOn = true;

check('whatever the sleep may have meant', 'no-sleep', {
  invalid: [
    three("expect(job.status).toBe('done'); expect(spy).toHaveBeenCalledWith(expect.any(String));"),
    three('expect(spy).toHaveBeenCalled(); expect(other).not.toHaveBeenCalled();'),
    three('expect(socket.isOpen).toBe(false);'),
    three('expect(mailbox).not.toHaveReceived();'),
    three("expect(screen.queryByText('Busy')).toBeNull();"),
    three('expect(ticks).toBe(3);', {}, 'expect(ticks).toBe(3); clearInterval(timer);'),
    three('expect(ticks).toBe(before);', {}, 'let ticks = 0; start(() => ticks++); const before = ticks;'),
    three('expect(socket.isOpen /* still open */).toBe(true);'),
    replaced("it('does not retry', async () => { ‹await sleep(50);› «expect(job.attempts).toBe(1);» });"),
    replaced(inTest('for (const n of [1, 2]) { ‹await sleep(50);› «expect(job.rows).toBe(n);» }')),
    replaced(inTest('‹await sleep(50);› «expect(job.rows).toBe(2);» job.reset(); expect(job.rows).toBe(0);')),
  ],
});

check('a read that may throw', 'no-sleep', {
  invalid: [
    three("expect(fs.readFileSync(path, 'utf8')).toBe('paid');", { retryOn }),
    three('expect(job.rows).toEqual(JSON.parse(text));', { retryOn }),
    three('expect(await db.get(id)).toMatchObject({ rows: 2 });', { retryOn }),
    three("expect(await db.query('SELECT 1')).toHaveLength(1);", { retryOn }),
    three("await expect(api.getJob(id)).resolves.toEqual({ status: 'done' });", { retryOn }),
    three('expect(queue.items().map((item) => item.id).sort()).toEqual([1, 2]);', { retryOn }),
    three('expect(rows()).toBe(1);', { retryOn }, 'function rows() { let n = 0; for (const a of b) n++; return n; }'),
  ],
});

check('checks that are more than assertions', 'no-sleep', {
  invalid: [
    three('const { rows } = job; expect(rows).toBe(2);'),
    three('expect(spy).toBeCalled(); const rows = await db.list(); expect(rows).toHaveLength(1);', { retryOn }),
    three('if (isLinux) expect(a).toBe(1); else expect(a).toBe(2); expect(b).toBe(1);'),
    three('for (let i = 0; i < 2; i++) expect(jobs[i].rows).toBe(2);', { result }),
    three('jobs.forEach((job) => expect(job.rows).toBe(2));', { result, retryOn }),
    none('const { rows } = job; expect(rows).toBe(2); save(rows);'),
    none('const job = await queue.fetch(); expect(job).toBeNull();'),
    none('if (isLinux) { expect(a).toBe(1); return; }'),
    none('if (isLinux) { expect(a).toBe(1); finish(); }'),
    none('if (isLinux) expect(a).toBe(1); else expect(a).toMatchSnapshot();'),
    none('for await (const job of jobs) expect(job.rows).toBe(2);'),
    none('jobs.forEach(async (job) => { expect(job.rows).toBe(2); });'),
    none('try { expect(a).toBe(1); } finally { server.close(); }'),
  ],
});

check('assertions that the runner does not count', 'no-sleep', {
  invalid: [
    three("assert.equal(job.status, 'done');", { result }),
    three("assert(job.status === 'done');", { result }),
    three('sinon.assert.calledOnce(spy);', { result }),
    three('expect(job.isDone).to.be.true;', { result }),
    three("job.status.should.equal('done');", { result }),
    three("screen.getByText('Saved');", { result }),
    three('strictEqual(job.rows, 2);', { result }, "const { strictEqual } = require('node:assert');"),
    three('refuteReceived(mailbox);', { result }),
  ],
});

check('assertions that cannot be repeated', 'no-sleep', {
  invalid: [
    none('expect(job).toMatchSnapshot();'),
    none('expect(spy).toHaveBeenCalled(); expect(job.rows).toMatchInlineSnapshot(`2`);'),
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
    none('await expect(promise).resolves.toBe(1);'),
    none('expect(await promise).toBe(1);'),
    none('await assert.doesNotReject(save);'),
    none('expect(save).to.change(job, "rows");'),
    none('queue.shift().should.equal(1);'),
    none("expect(stream.read()).toBe('a');"),
    none('expect(purgeJobs()).toBe(1);'),
    none("expect(changeState('idle')).toBe(true);"),
    none("expect(await db.query('DELETE FROM jobs')).toBe(1);"),
    none('expect(age()).toBeGreaterThan(50);', 'const age = () => Date.now() - start;'),
  ],
});

const timed = (written, rest) =>
  replaced(`const SECOND = 1000; ${inTest(`‹await sleep(${written});› «expect(job.rows).toBe(2);»`)}`, {
    length: written,
    ...rest,
  });

check('the time that the sleep gave', 'no-sleep', {
  invalid: [
    timed('2 * SECOND'),
    timed('5 * SECOND', { timeout: true }),
    timed('config.retryAfter', { timeout: 'unknown' }),
    timed('0', { length: '1' }),
    reported(inTest('await sleep(end - Date.now()); expect(job.rows).toBe(2);')),
    three('expect(job.rows).toBe(2);', { hold: true }, "vi.useFakeTimers({ toFake: ['Date'] });"),
  ],
});
