// What the two lint rules cost beside parsing, on files that are made to be hard for them.
import { ESLint } from 'eslint';
import plugin from 'expect-eventually/eslint';
import { median, repeat } from './statistics.js';

const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: plugin.configs.recommended, stats: true });

const times = (count, write) => Array.from({ length: count }, (_, i) => write(i)).join('\n');
const inTest = (body) => `test('a', async () => {\n${body}\n});`;
const step = (i) => `  job.start(${i});\n  await sleep(50);\n  expect(job.rows).toBe(${i});`;

const FILES = {
  'sleeps in one test': (count) => inTest(times(count, step)),
  'tests that sleep, in CommonJS': (count) =>
    `const sleep = require('./sleep.js');\n${times(count, (i) => inTest(step(i)))}`,
  'assertions, each inside ten `if`s': (count) =>
    times(count, () => inTest(`await sleep(50);${'if (a) {'.repeat(10)}expect(a).toBe(1);${'}'.repeat(10)}`)),
  'helpers that wait, called with no `await`': (count) =>
    `import { waitUntil } from 'expect-eventually';
    ${times(count, (i) => `async function done${i}() { await waitUntil(a); }\n${inTest(`done${i}();`)}`)}`,
  'tests that set one stub, and do not await `verify`': (count) =>
    `import { startHttpStub } from 'expect-eventually/http';
    let stub;\n${times(count, () => inTest('stub = await startHttpStub(); stub.verify();'))}`,
};

/** The milliseconds that ESLint's own statistics give to parsing and to the rules, which must make `count` reports. */
async function measure(code, count) {
  const [{ messages, stats }] = await eslint.lintText(code);
  if (messages.length !== count) throw new Error(`Expected ${count} reports, and got ${messages.length}.`);
  const [{ parse, rules }] = stats.times.passes;
  return [parse.total, Object.values(rules).reduce((sum, { total }) => sum + total, 0)];
}

const results = [];
for (const [name, write] of Object.entries(FILES)) {
  for (const count of [200, 2000]) {
    // The first runs only warm up the compiler.
    const runs = (await repeat(count === 200 ? 25 : 7, () => measure(write(count), count))).slice(2);
    const medians = [0, 1].map((side) => median(runs.map((run) => run[side])));
    results.push([`${count.toLocaleString('en-US')} ${name}`, medians]);
  }
}
console.log(JSON.stringify(results));
