// Runs tests that sleep, before and after each suggestion, on right and on broken code, under both runners.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Linter } from 'eslint';
import plugin from 'expect-eventually/eslint';
import { Project } from '../outside/project.js';

/** In each sample, the code under test does the wrong thing if `isBroken`. No bug is about a deadline. */
const SAMPLES = {
  'a ticker stops': `
    let ticks = 0;
    const ticker = setInterval(() => { ticks++; if (!isBroken || ticks === 3) clearInterval(ticker); }, 5);
    await sleep(300);
    expect(ticks).toBe(1);`,
  'a paused queue keeps its backlog': `
    const backlog = ['job'];
    if (isBroken) setTimeout(() => backlog.pop(), 20);
    await sleep(200);
    expect(backlog.length).toBe(1);`,
  'an invoice is written': `
    const path = fs.mkdtempSync('invoices-') + '/invoice.txt';
    setTimeout(() => fs.writeFileSync(path, isBroken ? 'unpaid' : 'paid'), 20);
    await sleep(200);
    expect(fs.readFileSync(path, 'utf8')).toBe('paid');`,
  'a cancelled timer does not fire': `
    let calls = 0;
    const timer = setTimeout(() => calls++, 0);
    if (!isBroken) clearTimeout(timer);
    await sleep(0);
    assert.equal(calls, 0);`,
  'a stopped clock dates a row': `
    (globalThis.vi ?? jest).useFakeTimers({ now: 0, doNotFake: ['setTimeout'], toFake: ['Date'] });
    const row = {};
    setTimeout(() => { row.at = isBroken ? -1 : Date.now(); }, 20);
    await sleep(200);
    expect(row.at).toBe(0);`,
};

/** The sample with its sleep, and then with each of the three suggestions. */
function versionsOf(sample) {
  const code = `const { assertEventually, assertConsistently } = waits;${sample}`;
  const top = "import * as waits from 'expect-eventually';";
  const [{ suggestions }] = new Linter().verify(top + code, plugin.configs.recommended);
  const apply = ({ fix: { range, text } }) =>
    (top + code).slice(top.length, range[0]) + text + (top + code).slice(range[1]);
  return [code, ...suggestions.map(apply)];
}

const tests = Object.entries(SAMPLES).flatMap(([name, sample]) => {
  const [before, first, second, third] = versionsOf(sample);
  const holdsFromStart = /backlog|cancelled/.test(name);
  return [
    ['with its sleep', before, 'passed', 'failed'],
    ['keeping the pause', first, 'passed', 'failed'],
    // The second suggestion says that it gives up "and no more" and "still", so it may pass on broken code.
    ['as soon as it holds', second, 'passed'],
    ['throughout', third, holdsFromStart ? 'passed' : 'failed', 'failed'],
  ].flatMap(([version, body, ...verdicts]) =>
    verdicts.map((verdict, i) => ({
      title: `${name}, ${version}, on ${i ? 'broken' : 'right'} code`,
      body: `const isBroken = ${i === 1}; ${body}`,
      verdict,
    })),
  );
});

const RUNNERS = {
  Jest: {
    load: (name, from) => `const ${name} = require('${from}');`,
    args: ['node_modules/jest/bin/jest.js', '--json', '--setupFilesAfterEnv=expect-eventually/strict'],
  },
  Vitest: {
    load: (name, from) => `import ${name === 'waits' ? '* as waits' : name} from '${from}';`,
    args: ['node_modules/vitest/vitest.mjs', 'run', '--globals', '--reporter=json'],
  },
};

for (const [runner, { load, args }] of Object.entries(RUNNERS)) {
  test(`the first suggestion changes no verdict, and the second passes on right code, in ${runner}`, () => {
    const project = Project.linked();
    project.write('vitest.config.mjs', "export default { test: { setupFiles: ['expect-eventually/strict'] } };");
    project.write(
      'a.test.js',
      `${load('waits', 'expect-eventually')} ${load('fs', 'node:fs')} ${load('assert', 'node:assert')}
      const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      afterEach(() => { (globalThis.vi ?? jest).useRealTimers(); });
      // Each test on broken code waits for all of its timeout.
      waits.configure({ timeout: 500 });
      ${tests.map(({ title, body }) => `test('${title}', async () => { ${body} });`).join('\n')}`,
    );
    project.run('node', [...args, '--outputFile=results.json']);
    const [{ assertionResults }] = JSON.parse(project.read('results.json')).testResults;
    assert.deepEqual(
      assertionResults.map(({ title, status }) => [title, status]),
      tests.map(({ title, verdict }) => [title, verdict]),
    );
  });
}
