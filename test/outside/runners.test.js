// What can only be seen from outside a run, on the versions that this repository develops with.
import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { describe, test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { Project } from './project.js';
import { jest, vitest } from './runners.js';
import {
  AGREEMENT,
  ALL_FIXTURES,
  checkEarlierSetup,
  checkFileEnd,
  checkStubsOfFile,
  checkVerdicts,
  FAILURES,
  failuresIn,
} from './verdicts.js';

const project = Project.linked();
const { version } = JSON.parse(project.read('node_modules/expect-eventually/package.json'));

// These fixtures mostly wait, and on two cores a runner would take one at a time.
const SIDE_BY_SIDE = { maxWorkers: 2 };

test('every listed failure is that of a test in some fixture', () => {
  const names = readdirSync(new URL('fixtures', import.meta.url)).flatMap((file) => /^.*(?=\.js$)/.exec(file) ?? []);
  const found = new Set(names.flatMap((name) => failuresIn(name, vitest)));
  assert.deepEqual(
    Object.keys(FAILURES).filter((title) => !found.has(title)),
    [],
  );
});

for (const runner of [jest, vitest]) {
  describe(runner.name, () => {
    test('gives each test its own verdict, and writes no stray snapshot', () => {
      const fixtures = [...ALL_FIXTURES, 'concurrent-owned', 'beside-concurrent'];
      checkVerdicts(runner, project, { fixtures, config: SIDE_BY_SIDE });
      assert.deepEqual(project.read('specs/__snapshots__/snapshots-and-soft.test.js.snap').match(/^exports.*/gm), [
        'exports[`a snapshot after a wait is the only one 1`] = `3`;',
      ]);
    });

    test('stops the waits that outlive their file', () => checkFileEnd(runner, project));

    test('verifies the routes that belong to no test', () => checkStubsOfFile(runner, project));

    test('agrees with its matchers', () => checkVerdicts(runner, project, { fixtures: AGREEMENT }));

    for (const variables of [{ NO_COLOR: '1' }, { FORCE_COLOR: '1' }]) {
      test(`prints each diff once and the user's line in the code frame, with ${Object.keys(variables)}`, () => {
        const output = checkVerdicts(runner, project, { fixtures: ['basics'], variables });
        const plain = stripVTControlCharacters(output);
        assert.equal(plain === output, 'NO_COLOR' in variables);
        assert.equal(plain.match(/- +"status": "done"/g).length, 1, plain);
        assert.equal(plain.match(/- +"size": "large"/g).length, 1, plain);
        assert.match(plain, /\d+ ?\| +await expect\(probe\)\.toEventually.*\n +\| +\^/);
        assert.match(plain, /\d+ ?\| +await assertEventually\(block.*\n +\| +\^/);
      });
    }

    test('keeps two installed releases apart', () => {
      const copy = project.path('node_modules/other-release');
      cpSync(project.path('node_modules/expect-eventually'), copy, { recursive: true });
      for (const file of ['cjs/core.js', 'esm/core.js'].map((name) => `node_modules/other-release/dist/${name}`)) {
        project.write(file, project.read(file).replace(`"${version}"`, '"99.0.0"'));
      }
      checkVerdicts(runner, project, { fixtures: ['two-releases'] });
    });

    test('has one configuration and one set of hooks however often it is loaded', () => {
      const key = runner === jest ? 'setupFilesAfterEnv' : 'setupFiles';
      const config = { [key]: ['expect-eventually/setup', `expect-eventually/${runner.name}`] };
      checkVerdicts(runner, project, { fixtures: ['loaded-twice'], config, ...(runner === jest && { esm: true }) });
    });
  });
}

test("a stub in one of Vitest's file fixtures outlives its first test", () => {
  checkVerdicts(vitest, project, { fixtures: ['file-fixture'] });
});

test("a stub in one of Vitest's auto fixtures is verified last, in every try", () => {
  checkVerdicts(vitest, project, { fixtures: ['auto-fixture'], config: { hookTimeout: 200 } });
});

test("in Vitest, a test's life includes its aroundEach, and the teardown of that hook's fixtures", () =>
  checkVerdicts(vitest, project, { fixtures: ['around', 'around-fixture'], config: SIDE_BY_SIDE }));

test('in Vitest, a concurrent test is cut short by no timeout but its own', () =>
  checkVerdicts(vitest, project, { fixtures: ['queued'], config: { maxConcurrency: 2 } }));

test('in Jest, the hooks of an earlier setup file are part of a test', () => checkEarlierSetup(project));

test('a Vitest file loads one engine', () => {
  for (const entry of ['setup', 'vitest']) {
    checkVerdicts(vitest, project, {
      fixtures: ['one-engine'],
      config: { setupFiles: [`expect-eventually/${entry}`] },
    });
  }
});

test('Jest 30 tells of the end of every test', () => checkVerdicts(jest, project, { fixtures: ['jest-events'] }));

test('the HTTP stub leaves no handle open', () => {
  checkVerdicts(jest, project, { fixtures: ['http'], flags: ['--detectOpenHandles'] });
});

test("the setup line in Jest's setupFiles says where it belongs", () => {
  const config = { setupFiles: ['expect-eventually/setup'], setupFilesAfterEnv: [] };
  assert.match(jest(project, { fixtures: ['quick-waits'], config }).output, /in setupFilesAfterEnv, not in setupFiles/);
});

test('the waits work in a plain program, which ends by itself and frees what it received', () => {
  project.write(
    'program.mjs',
    `import assert from 'node:assert';
    import { assertReceive, createMailbox, like, tryWait, waitForValue, waitUntil } from 'expect-eventually';

    const { error } = await tryWait(waitForValue(() => ({ rows: 1 }), like({ rows: 2 }), { timeout: 5 }));
    assert.match(error.message, /- +"rows": 2/);

    const mailbox = createMailbox();
    mailbox.send('kept');
    const taken = Array.from({ length: 3 }, () => new WeakRef({}));
    for (const ref of taken) mailbox.send(ref.deref());
    const pending = assertReceive(mailbox, 'last', { timeout: '1h' });
    for (const _ of taken) await assertReceive(mailbox, like({})).then(() => {});
    // A failure shows the last five that were received.
    for (let i = 0; i < 5; i++) (mailbox.send(i), await assertReceive(mailbox, i));
    await waitUntil(() => (gc(), taken.every((ref) => !ref.deref())));
    mailbox.send('last');
    console.log(await pending);`,
  );
  assert.equal(project.check('node', ['--expose-gc', 'program.mjs']), 'last\n');
});
