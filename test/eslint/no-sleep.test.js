import { check, inTest } from './tester.js';

const CHECK = "expect(job.status).toBe('done');";
const language = 'TypeScript';

const reported = (code, rest) => ({ code, errors: [{ messageId: 'sleep', suggestions: [] }], ...rest });
const sleeps = (sleep, top = '', rest = {}) => reported(`${top} ${inTest(`await ${sleep}; ${CHECK}`)}`, rest);
const doesNotSleep = (sleep, top = '', rest = {}) => ({
  code: `${top} ${inTest(`await ${sleep}; ${CHECK}`)}`,
  ...rest,
});

check('an inline promise', 'no-sleep', {
  invalid: [
    sleeps('new Promise((resolve) => setTimeout(resolve, 50))'),
    sleeps('new Promise((r) => { setTimeout(r, 50); })'),
    sleeps('new Promise(function (resolve, reject) { return setTimeout(resolve, 50); })'),
    sleeps('new Promise((r) => setTimeout(() => r(), 50))'),
    sleeps('new Promise((r) => void setTimeout(function () { r(undefined); }, 50))'),
    sleeps('new Promise((r) => window.setTimeout(r, 50))'),
    sleeps('new Promise((r) => globalThis.setTimeout(r, 50))'),
    sleeps('new Promise((r) => later(r, 50))', "import { setTimeout as later } from 'node:timers';"),
    sleeps('new Promise((r) => realTimeout(r, 50))', 'const realTimeout = global.setTimeout;'),
    sleeps('new Promise<void>((r) => setTimeout(r as () => void, 50))', '', { language }),
    sleeps('new Promise((r) => { const ms = 50; setTimeout(r, ms); })'),
    reported(inTest(`await new Promise((r) => setTimeout(r, ...rest)); ${CHECK}`)),
  ],
  valid: [
    doesNotSleep("new Promise((r) => server.on('close', r))"),
    doesNotSleep("new Promise((r) => { server.on('close', r); setTimeout(r, 50); })"),
    doesNotSleep('new Promise((r) => setTimeout(() => { finish(); r(); }, 50))'),
    doesNotSleep('new Promise((r) => setTimeout(() => r(finish()), 50))'),
    doesNotSleep('new Promise((r, reject) => setTimeout(reject, 50))'),
    doesNotSleep('new Promise((r) => setImmediate(r))'),
    doesNotSleep('Promise.race([job.done, sleep(50)])'),
  ],
});

check("Node's timers", 'no-sleep', {
  invalid: [
    sleeps('setTimeout(50)', "import { setTimeout } from 'node:timers/promises';"),
    sleeps('nap(50)', "import { setTimeout as nap } from 'timers/promises';"),
    sleeps('timers.setTimeout(50)', "import * as timers from 'node:timers/promises';"),
    sleeps('timers.setTimeout(50)', "import timers from 'node:timers/promises';"),
    sleeps('promises.setTimeout(50)', "import { promises } from 'node:timers';"),
    sleeps('nap(50)', "const { setTimeout: nap } = require('node:timers/promises');"),
    sleeps('nap(50)', "const nap = require('timers').promises.setTimeout;"),
    sleeps("require('timers/promises').setTimeout(50)"),
    sleeps("(await import('node:timers/promises')).setTimeout(50)"),
    sleeps('scheduler.wait(50)', "import { scheduler } from 'node:timers/promises';"),
    sleeps('nap(50)', "import { promisify } from 'node:util'; const nap = promisify(setTimeout);"),
    sleeps('util.promisify(setTimeout)(50)'),
    sleeps('timers.setTimeout(50)', "import timers = require('timers/promises');", { language }),
  ],
  valid: [
    doesNotSleep('setTimeout(finish, 50)'),
    doesNotSleep('setTimeout(50)', "import { setTimeout } from './clock.js';"),
    doesNotSleep('setImmediate()', "import { setImmediate } from 'node:timers/promises';"),
    doesNotSleep('promisify(flush)(50)'),
  ],
});

check('a helper', 'no-sleep', {
  invalid: [
    ...['sleep', 'delay', 'wait', 'Bun.sleep', 'testUtils.wait', 'Promise.delay'].map((name) => sleeps(`${name}(50)`)),
    sleeps('t.wait(50)', "import * as t from './support.js';"),
    sleeps('t.wait(50)', "const t = require('./support.js');"),
    sleeps('nap(50)', "import { sleep as nap } from './support.js';"),
    sleeps('wait(50)', 'const wait = (ms) => new Promise((r) => setTimeout(r, ms));'),
    sleeps('wait()', 'async function wait(ms = 50) { await new Promise((r) => setTimeout(r, ms)); }'),
    sleeps('wait(RETRY_MS)'),
    sleeps('act(() => sleep(50))'),
    sleeps('act(async () => { await sleep(50); })'),
    reported(inTest(`await sleep(); ${CHECK}`)),
    reported(inTest(`await sleep(50, { signal }); ${CHECK}`)),
    reported(inTest(`await sleep('2s'); ${CHECK}`)),
  ],
  valid: [
    doesNotSleep('wait()'),
    doesNotSleep('wait(isDone(job))'),
    doesNotSleep('wait(() => job.isDone)'),
    doesNotSleep('waitFor(condition)'),
    doesNotSleep("pair.wait('left')"),
    doesNotSleep('transaction.wait(2)'),
    doesNotSleep('virtualClock.sleep(50)'),
    doesNotSleep('queue.add(job).delay(50)'),
    doesNotSleep('delay(finish, 50)', 'function finish() {}'),
    doesNotSleep('wait(50)', 'const wait = (ms) => vi.advanceTimersByTimeAsync(ms);'),
    doesNotSleep('wait(50)', 'async function wait(ms) { while (!job.isDone) await sleep(ms); }'),
    doesNotSleep('sleep(50)', 'const sleep = (ms) => sleep(ms);'),
    doesNotSleep('act(async () => { finish(); await sleep(50); })'),
    doesNotSleep('nap(50)'),
  ],
});

const timer = (length) => `new Promise((r) => setTimeout(r, ${length}))`;
const WITH_FALLBACK = `let slow; const delay = (time) => new Promise((r) => { const ms = time || slow || 20; setTimeout(r, ms); });`;

check('the length', 'no-sleep', {
  invalid: [
    sleeps('sleep(1)'),
    sleeps('sleep(pause)', 'let pause = 0; pause = 50;'),
    sleeps('delay(50)', WITH_FALLBACK),
    sleeps('delay()', WITH_FALLBACK),
    sleeps('delay()', `function delay() { const ms = 50; return ${timer('ms')}; }`),
    sleeps('delay()', `const delay = (ms) => ${timer('ms ?? 50')};`),
    sleeps('delay(50)', `const delay = (ms = 0) => ${timer('ms')};`),
    sleeps('wait(25)', `const sleep = (ms) => ${timer('ms')}; const wait = (ms) => sleep(2 * ms);`),
    sleeps('sleep({ ms: 50 })', `const sleep = ({ ms }) => ${timer('ms')};`),
  ],
  valid: [
    doesNotSleep(timer('0')),
    doesNotSleep('new Promise((r) => setTimeout(r))'),
    doesNotSleep('sleep(0)'),
    doesNotSleep('sleep(TICK)', 'const TICK = 0;'),
    doesNotSleep('sleep(0 as Ms)', '', { language }),
    doesNotSleep('act(() => sleep(0))'),
    doesNotSleep('setTimeout(0)', "import { setTimeout } from 'node:timers/promises';"),
    doesNotSleep('setTimeout()', "import { setTimeout } from 'node:timers/promises';"),
    doesNotSleep('delay(0)', `const delay = (ms = 50) => ${timer('ms')};`),
    doesNotSleep('delay()', `const delay = (ms = 0) => ${timer('ms')};`),
    doesNotSleep('delay()', `const delay = (ms) => ${timer('ms')};`),
    doesNotSleep('delay()', `const delay = () => ${timer('0')};`),
  ],
});

const names = { options: [{ names: ['nap', 'waitForTimeout', 'clock.wait'] }] };

check('the option "names"', 'no-sleep', {
  invalid: ['nap', 'page.waitForTimeout', 'clock.wait'].map((name) => sleeps(`${name}(50)`, '', names)),
  valid: [doesNotSleep('sleep(50)', '', names)],
});

const thenAsserts = (checks, top = '') => reported(`${top} ${inTest(`await sleep(50); ${checks}`)}`);

check('what follows the sleep', 'no-sleep', {
  invalid: [
    thenAsserts(`${CHECK} expect(job.endedAt).toBeLessThanOrEqual(Date.now());`),
    thenAsserts(`${CHECK} expect(Date.now() - start).toBeLessThan(900);`),
    thenAsserts('expect(job.endedAt).toBeLessThanOrEqual(new Date());'),
    thenAsserts(CHECK, "import { test, expect } from 'bun:test';"),
    thenAsserts('strictEqual(job.rows, 2);', "const { strictEqual } = require('node:assert');"),
    thenAsserts('equal(job.rows, 2);', "import { equal } from 'assert/strict';"),
    ...[
      'expect.soft(job.rows).toBe(2);',
      'await expect(api.getJob(id)).resolves.toBe(1);',
      'expect(queue.shift()).toMatchSnapshot();',
      "assert.equal(job.status, 'done');",
      'assert(job.isDone);',
      'sinon.assert.calledOnce(spy);',
      'expect(job.isDone).to.be.true;',
      "job.status.should.equal('done');",
      "screen.getByText('Saved');",
      'refuteReceived(mailbox);',
      `if (isLinux) { ${CHECK} }`,
      `for (const job of jobs) ${CHECK}`,
      `jobs.forEach((job) => { ${CHECK} });`,
      `try { ${CHECK} } finally { server.close(); }`,
    ].map((checks) => thenAsserts(checks)),
    thenAsserts('const rows = await db.all(); expect(rows).toHaveLength(1);'),
    thenAsserts('rows = await db.all(); expect(rows).toHaveLength(1);'),
    thenAsserts(`fixture.detectChanges(); ${CHECK}`),
    thenAsserts(`console.log(job); ${CHECK}`),
    thenAsserts(`return ${CHECK}`),
    thenAsserts('expectFinished(job);'),
    thenAsserts("assertReceived(mailbox, 'done');"),
  ],
  valid: [
    '',
    'finish();',
    `finish(); ${CHECK}`,
    'expect.assertions(1);',
    "stub.expectOnce('GET', '/');",
    "await request(app).get('/').expect(200);",
    'console.assert(job.isDone);',
    "await expect(() => job.status).toEventually('done');",
    "await expect.poll(() => job.status).toBe('done');",
    `await assertEventually(() => { ${CHECK} });`,
    "await screen.findByText('Saved');",
    `try { ${CHECK} } catch { retry(); }`,
    'expect(Date.now() - start).toBeGreaterThan(40);',
    'const elapsed = performance.now() - start; expect(elapsed).toBeGreaterThan(40);',
    'end = Date.now(); const elapsed = end - start; assert(elapsed > 40);',
  ]
    .map((rest) => inTest(`await sleep(50); ${rest}`))
    .concat(`import { expect } from '@playwright/test'; ${inTest('await sleep(50); await expect(a).toBeVisible();')}`)
    .concat(inTest(`sleep(50); ${CHECK}`), inTest(`while (!job.isDone) await sleep(50); ${CHECK}`)),
});

const BODY = `{ await sleep(50); ${CHECK} }`;

check('where the sleep stands', 'no-sleep', {
  invalid: [
    `it.concurrent.each([1])('a', async (n) => ${BODY});`,
    `it.each\`a\`('a', async function () ${BODY});`,
    `afterEach(async () => ${BODY});`,
    `import { test as spec } from 'vitest'; spec('a', async () => ${BODY});`,
    `import { test } from 'vitest'; const spec = test.extend({}); spec('a', async () => ${BODY});`,
    `it('a', () => Promise.all(jobs.map(async (job) => ${BODY})));`,
    `dbTest('a', async () => ${BODY});`,
    `it('a', inZone(async () => ${BODY}));`,
    `it('a', () => withServer(async () => ${BODY}));`,
    `async function checkDone() ${BODY} it('a', checkDone);`,
    `export const checkDone = async () => ${BODY};`,
    `it('a', async () => { switch (kind) { case 1: ${BODY.slice(1, -1)} } });`,
  ].map((code) => reported(code)),
  valid: [
    `vi.fn(async (job) => ${BODY});`,
    `save.mockImplementationOnce(async (job) => ${BODY});`,
    `stub.expectOnce('GET', '/', async () => ${BODY});`,
    `app.get('/', async () => ${BODY});`,
    `await queue.add(async () => ${BODY});`,
    `const service = { async save(job) ${BODY} };`,
    `class Service { async save(job) ${BODY} }`,
    `const save = async (job) => ${BODY}; start({ save });`,
    `await waitFor(async () => ${BODY});`,
    `const save = vi.fn(async () => { await sleep(50); }); ${CHECK}`,
  ].map(inTest),
});
