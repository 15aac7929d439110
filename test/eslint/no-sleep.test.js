// What no-sleep reports.
import { replaced, reported } from './sleep-cases.js';
import { check, inTest } from './tester.js';

const CHECK = "expect(job.status).toBe('done');";
const language = 'TypeScript';

/** A suggestion shows that both the sleep and its length were understood. */
const sleeps = (sleep, top = '', rest = {}) =>
  replaced(`${top} ${inTest(`‹await ${sleep};› «expect(spy).not.toHaveBeenCalled();»`)}`, rest);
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
    replaced(inTest(`‹await new Promise((r) => setTimeout(r));› «${CHECK}»`), { length: '1' }),
    sleeps('new Promise((r) => { const ms = 50; setTimeout(r, ms); })'),
    reported(inTest(`await new Promise((r) => setTimeout(r, ...rest)); ${CHECK}`)),
  ],
  valid: [
    doesNotSleep("new Promise((r) => server.on('close', r))"),
    doesNotSleep("new Promise((r) => { server.on('close', r); setTimeout(r, 50); })"),
    doesNotSleep('new Promise((r) => setTimeout(() => { finish(); r(); }, 50))'),
    doesNotSleep('new Promise((r) => setTimeout(() => r(finish()), 50))'),
    doesNotSleep('new Promise((r, reject) => setTimeout(reject, 50))'),
    doesNotSleep('new Promise((r) => socket.setTimeout(r, 50))'),
    doesNotSleep('new Promise((r) => setTimeout(r, Math.random() * 50))'),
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
    ...['sleep', 'delay', 'wait', 'sleepMs', 'waitFor', 'Bun.sleep', 'testUtils.wait', 'Promise.delay'].map((name) =>
      sleeps(`${name}(50)`),
    ),
    sleeps('t.wait(50)', "import * as t from './support.js';"),
    sleeps('nap(50)', "import { sleep as nap } from './support.js';"),
    sleeps('wait(50)', 'const wait = (ms) => new Promise((r) => setTimeout(r, ms));'),
    sleeps('wait()', 'async function wait(ms = 50) { await new Promise((r) => setTimeout(r, ms)); }'),
    sleeps('wait(RETRY_MS)', '', { length: 'RETRY_MS', timeout: 'unknown' }),
    sleeps('act(() => sleep(50))'),
    sleeps('act(async () => { await sleep(50); })'),
    reported(inTest(`await sleep(); ${CHECK}`)),
    reported(inTest(`await sleep(50, { signal }); ${CHECK}`)),
    reported(inTest(`await sleep('2s'); ${CHECK}`)),
  ],
  valid: [
    doesNotSleep('wait()'),
    doesNotSleep('wait(() => job.isDone)'),
    doesNotSleep('wait(job)'),
    doesNotSleep('waitFor(condition)'),
    doesNotSleep("pair.wait('left')"),
    doesNotSleep('transaction.wait(2)'),
    doesNotSleep('virtualClock.sleep(50)'),
    doesNotSleep('queue.add(job).delay(50)'),
    doesNotSleep('delay(finish, 50)'),
    doesNotSleep('wait(50)', 'const wait = (ms) => vi.advanceTimersByTimeAsync(ms);'),
    doesNotSleep('wait(50)', 'async function wait(ms) { while (!job.isDone) await sleep(ms); }'),
    doesNotSleep('sleep(50)', 'const sleep = (ms) => sleep(ms);'),
    doesNotSleep('act(async () => { finish(); await sleep(50); })'),
    doesNotSleep('nap(50)'),
  ],
});

const timer = (length) => `new Promise((r) => setTimeout(r, ${length}))`;
const WITH_FALLBACK = `let slow; const delay = (time) => new Promise((r) => { const ms = time || slow || 20; setTimeout(r, ms); });`;

check('a helper that works out its length', 'no-sleep', {
  invalid: [
    sleeps('delay(50)', WITH_FALLBACK),
    sleeps('delay(n)', `function delay(time) { const ms = time; return ${timer('ms')}; }`, {
      length: 'n',
      timeout: 'unknown',
    }),
    sleeps('delay()', `function delay() { const ms = 50; return ${timer('ms')}; }`),
    sleeps('delay()', `const delay = (ms) => ${timer('ms ?? 50')};`),
    sleeps('delay(0)', `const delay = (ms) => ${timer('ms || 50')};`),
    sleeps('delay(0)', `const delay = (ms) => ${timer('ms ?? 50')};`, { length: '1' }),
    sleeps('delay()', `const PAUSE = 50; const delay = () => ${timer('PAUSE')};`, { length: 'PAUSE' }),
    sleeps('sleep(5)', `const sleep = (s) => ${timer('s * 1000')};`, { length: '5000', timeout: true }),
    sleeps('wait(25)', `const sleep = (ms) => ${timer('ms')}; const wait = (ms) => sleep(2 * ms);`),
    replaced(`const ms = 50; const delay = () => ${timer('ms')}; ${inTest(`let ms; ‹await delay();› «${CHECK}»`)}`),
    reported(`${WITH_FALLBACK} ${inTest(`await delay(n); ${CHECK}`)}`),
    reported(`const sleep = (s) => ${timer('s * 1000')}; ${inTest(`await sleep(n); ${CHECK}`)}`),
    reported(`const sleep = ({ ms }) => ${timer('ms')}; ${inTest(`await sleep({ ms: 50 }); ${CHECK}`)}`),
    reported(`const sleep = (ms = ms) => ${timer('ms')}; ${inTest(`await sleep(); ${CHECK}`)}`),
  ],
  valid: [doesNotSleep('delay(50)', `function delay(ms) { const job = start(); return ${timer('ms')}; }`)],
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
    replaced(`import { test, expect } from 'bun:test'; ${inTest(`‹await sleep(50);› «${CHECK}»`)}`),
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
    'const second = await createJob(); expect(second.id).toBe(2);',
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
    .concat(inTest(`sleep(50); ${CHECK}`), inTest(`while (!job.isDone) await sleep(50); ${CHECK}`)),
});

const BODY = `{ ‹await sleep(50);› «${CHECK}» }`;
const PLAIN_BODY = `{ await sleep(50); ${CHECK} }`;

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
  ].map((code) => replaced(code)),
  valid: [
    `vi.fn(async (job) => ${PLAIN_BODY});`,
    `save.mockImplementationOnce(async (job) => ${PLAIN_BODY});`,
    `stub.expectOnce('GET', '/', async () => ${PLAIN_BODY});`,
    `app.get('/', async () => ${PLAIN_BODY});`,
    `await queue.add(async () => ${PLAIN_BODY});`,
    `const service = { async save(job) ${PLAIN_BODY} };`,
    `class Service { async save(job) ${PLAIN_BODY} }`,
    `const save = async (job) => ${PLAIN_BODY}; start({ save });`,
    `async function fakeSave(job) ${PLAIN_BODY}`,
    `await waitFor(async () => ${PLAIN_BODY});`,
    `const save = vi.fn(async () => { await sleep(50); }); ${CHECK}`,
  ].map(inTest),
});
