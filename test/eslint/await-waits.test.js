import { check, inTest } from './tester.js';

const IMPORT = "import { waitUntil, expectEventually, tryWait, assertReceived } from 'expect-eventually';";
const HTTP = "import { startHttpStub } from 'expect-eventually/http';";
const language = 'TypeScript';

/** In `marked`, ‹ stands where the suggestion puts `await`, and « where it puts `async`. */
function dropped(marked, rest) {
  const output = marked.replace('‹', 'await ').replace('«', 'async ');
  const messageId = marked.includes('«') ? 'addAsync' : 'addAwait';
  const suggestions = marked.includes('‹') ? [{ messageId, output }] : [];
  return { code: marked.replace(/[‹«]/g, ''), errors: [{ messageId: 'dropped', suggestions }], ...rest };
}

const inFile = (body, top = IMPORT) => `${top} ${inTest(body)}`;

check('how a wait is imported', 'await-waits', {
  invalid: [
    ...[
      ['‹waitUntil(a);'],
      ['‹until(a);', "import { waitUntil as until } from 'expect-eventually';"],
      ['‹waits.waitUntil(a);', "import * as waits from 'expect-eventually';"],
      ["‹waits['waitUntil']?.(a);", "const waits = require('expect-eventually');"],
      ['‹until(a);', "const { waitUntil: until } = require('expect-eventually');"],
      ['‹until(a);', "const until = require('expect-eventually').waitUntil;"],
      ['‹until(a);', "import * as waits from 'expect-eventually'; const { waitUntil: until } = waits;"],
      ["‹require('expect-eventually').waitUntil(a);", ''],
      ["const { waitUntil } = await import('expect-eventually'); ‹waitUntil(a);", ''],
      ["‹(await import('expect-eventually')).waitUntil(a);", ''],
      [
        '‹until(a);',
        "let until; beforeAll(() => { ({ waitUntil: until } = jest.requireActual('expect-eventually')); });",
      ],
      ['const stub = await startHttpStub(); ‹stub.verify();', HTTP],
      ['const { verify } = await startHttpStub(); ‹verify();', HTTP],
      ['‹mail.verify();', `${HTTP} let mail = null; beforeEach(async () => { mail = await startHttpStub(); });`],
    ].map(([body, top]) => dropped(inFile(body, top))),
    dropped(inFile('‹waits.waitUntil(a);', "import waits = require('expect-eventually');"), { language }),
    dropped(inFile('await using stub = await startHttpStub(); ‹stub!.verify();', HTTP), { language }),
    dropped("import type { HttpStub } from 'expect-eventually/http'; async (mail: HttpStub) => { ‹mail.verify(); };", {
      language,
    }),
  ],
  valid: [
    inFile('waitUntil(a);', "import { waitUntil } from '@vercel/functions';"),
    inFile('waitUntil(a); stub.verify();', ''),
    inFile('vi.waitUntil(a); event.waitUntil(a);'),
    inFile('const waitUntil = (a) => a; waitUntil(a);'),
    inFile('items.forEach((waitUntil) => { waitUntil(a); });'),
    inFile('assertReceived(a);'),
    inFile("const stub = await startHttpStub(); stub.expect('GET', '/'); stub.reset(); token.verify();", HTTP),
    { code: "import type { HttpStub } from './own.js'; (mail: HttpStub) => { mail.verify(); };", language },
    inFile('let a = b; let b = a; a();'),
  ],
});

check('the matchers', 'await-waits', {
  invalid: [
    ...[
      ['‹expect(a).toEventually(1);', ''],
      ['‹expect(a).not.toReceive();', ''],
      ['‹expect.soft(a).toConsistently(1);', "import { expect } from 'vitest';"],
      ['‹check(a).toEventuallyPass();', "import { expect as check } from '@jest/globals';"],
      ['‹expectEventually(a).not.toBe(1);'],
      ['‹expectEventually(a).isWithin(1, 2);'],
      ['const rows = expectEventually(a); ‹rows.toBe(1);'],
    ].map(([body, top]) => dropped(inFile(body, top))),
    dropped("test('a', async ({ expect }) => { ‹expect(a).toEventually(1); });"),
    dropped("test('a', async (context) => { ‹context.expect(a).toEventually(1); });"),
  ],
  valid: [
    inFile('expect(a).toHaveReceived(); expect(a).toBe(1);'),
    inFile('socket.toReceive(a); mock(a).toReceive();'),
    inFile('const rows = expectEventually(a); await rows.toBe(1);'),
  ],
});

check('what becomes of the promise', 'await-waits', {
  invalid: [
    ...[
      '‹waitUntil(a).then(log).catch(log).finally(log);',
      '‹expectEventually(a).toBe(1).then(log);',
      '‹tryWait(waitUntil(a));',
      '‹Promise.all([waitUntil(a), load()]);',
      '‹Promise.all(jobs.map((job) => waitUntil(job)));',
      'isSlow && ‹waitUntil(a);',
      'isSlow ? ‹waitUntil(a) : skip();',
      '‹waitUntil(a), finish();',
      'if (!‹waitUntil(a)) fail();',
      'jobs.forEach((job) => waitUntil(job));',
      'await jobs.map((job) => { return waitUntil(job); });',
    ].map((body) => dropped(inFile(body))),
    dropped(inFile('‹waitUntil(a) as unknown;'), { language }),
  ],
  valid: [
    ...[
      'await waitUntil(a);',
      'return waitUntil(a).then(log);',
      'const pending = waitUntil(a); finish(); await pending;',
      'pending.push(waitUntil(a));',
      'await Promise.race([waitUntil(a), load()]);',
      'await Promise.all(jobs.map((job) => waitUntil(job)));',
      'await expect(waitUntil(a)).rejects.toThrow();',
      'await (isSlow ? waitUntil(a) : load());',
      'const check = () => waitUntil(a);',
      'void waitUntil(a);',
      'await new Promise((resolve) => { waitUntil(a).then(resolve); });',
    ].map((body) => inFile(body)),
    `${IMPORT} test('a', (done) => { waitUntil(a).then(() => done(), done); });`,
  ],
});

check('a function that is not async', 'await-waits', {
  invalid: [
    ...[
      "test('a', «() => { ‹waitUntil(a); });",
      'beforeEach(«function () { ‹waitUntil(a); });',
      "test.each([1])('a', «(n) => { ‹waitUntil(n); });",
      '‹waitUntil(a);',
      "test('a', (done) => { waitUntil(a); done(); });",
      "describe('a', () => { waitUntil(a); });",
      'function check() { waitUntil(a); }',
      'class Page { static { waitUntil(a); } }',
      inTest('jobs.forEach((job) => { waitUntil(job); });'),
    ].map((code) => dropped(`${IMPORT} ${code}`)),
    dropped("require('expect-eventually').waitUntil(a);"),
    dropped(`${IMPORT} test('a', (): void => { waitUntil(a); });`, { language }),
  ],
});

const HELPER = `${IMPORT} async function settled(id) { const rows = await waitUntil(id); return rows; }`;

check('a function that waits', 'await-waits', {
  invalid: [
    ...[
      'ids.forEach(async (id) => { await waitUntil(id); await waitUntil(id); });',
      'await ids.forEach(async (id) => { await expect(id).toEventually(1); });',
      'await ids.map(async (id) => { await waitUntil(id); });',
      '‹Promise.all(ids.map(async (id) => { await waitUntil(id); }));',
      'await ids.flatMap(async (id) => { await waitUntil(id); });',
      'return ids.map(settled);',
      'ids.forEach(settled);',
      'ids.forEach(async (id) => { await settled(id); });',
      '‹settled(1);',
      '‹settled(1).then(log);',
      'const both = () => Promise.all([settled(1), settled(2)]); ‹both();',
      'const each = (ids) => Promise.all(ids.map(settled)); ‹each(ids);',
      'async function after(step) { step(); await settled(1); } ‹after(save);',
      'async function drain() { await settled(1); await drain(); } ‹drain();',
      '‹(async () => { await settled(1); })();',
    ].map((body) => dropped(inFile(body, HELPER))),
    dropped(`${HELPER} test('a', () => ids.map(settled));`),
    dropped(`${HELPER} test('a', «() => { ‹settled(1); });`),
    {
      code: inFile('ids.forEach(settled);', HELPER),
      errors: [{ message: /^settled, which runs waitUntil, is not awaited.*lost in forEach: use for…of/ }],
    },
  ],
  valid: [
    ...[
      'await settled(1);',
      'void settled(1);',
      'const start = () => ids.map(settled); await Promise.all(start());',
      'const pending = settled(1); finish(); await pending;',
      'await Promise.all(ids.map(async (id) => { await waitUntil(id); }));',
      'await Bluebird.map(ids, async (id) => { await waitUntil(id); });',
      "server.on('request', async () => { await settled(1); });",
      'ids.forEach(async (id) => { await save(id); });',
      'function start() { pending = settled(1); } start();',
      'const settled = () => {}; settled();',
    ].map((body) => inFile(body, HELPER)),
    `${HELPER} test('a', (done) => { (async () => { await settled(1); done(); })(); });`,
  ],
});

check('a list of promises', 'await-waits', {
  invalid: [
    'await Promise.all([ids.map(async (id) => { await waitUntil(id); })]);',
    'await Promise.allSettled([load(), ids.map(settled)]);',
    'const [rows] = await Promise.race([ids.map(settled)]);',
    'await Promise.all([[settled(1), load()]]);',
    'await Promise.all([isSlow ? ids.map(settled) : []]);',
    'await Promise.all(groups.map((ids) => ids.map(settled)));',
    'await Promise.all(groups.map(async (ids) => { return ids.map(settled); }));',
    'await Promise.resolve(ids.map(settled));',
    'await [...ids.map(settled)];',
    'await Array.from(ids, settled);',
    'await Promise.all([Array.from({ length: 3 }, () => settled(1))]);',
    'const start = () => ids.map(settled); await start();',
    'const start = () => ids.map(settled); await Promise.all([start()]);',
    '‹Promise.all([...ids.map(settled)]);',
  ].map((body) => dropped(inFile(body, HELPER))),
  valid: [
    'await Promise.all([load(), ...ids.map(settled)]);',
    'await Promise.all([Promise.all(ids.map(settled))]);',
    'await Promise.all(groups.flatMap((ids) => ids.map(settled)));',
    'await Promise.all(groups.map((ids) => ids.map(settled)).flat());',
    'await Promise.all(groups.map((ids) => Promise.all(ids.map(settled))));',
    'await Promise.all(Array.from(ids, settled));',
    'const start = async () => ids.map(settled); await Promise.all(await start());',
    'const lists = [ids.map(settled)]; await Promise.all(lists.flat());',
    'pending.push(...ids.map(settled));',
  ].map((body) => inFile(body, HELPER)),
});
