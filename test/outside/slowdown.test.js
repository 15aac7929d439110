import assert from 'node:assert/strict';
import { cpSync, rmSync } from 'node:fs';
import { describe, test } from 'node:test';
import { Project, root } from './project.js';
import { jest, vitest } from './runners.js';
import { checkOrder, checkSlowdown, slowedBy } from './slowdown.js';

const project = Project.linked();
// In a sandbox, and compiled, so that a timer's line has to come from a source map.
const JSDOM = {
  jest: {
    testEnvironment: 'jsdom',
    testEnvironmentOptions: { customExportConditions: ['node'] },
    transform: { '\\.test\\.ts$': `${root}/scripts/jest-transform.cjs` },
  },
  vitest: { environment: 'jsdom', pool: 'vmThreads' },
};
const ONE_PROCESS = { jest: { flags: ['-i'] }, vitest: { config: { isolate: false, fileParallelism: false } } };
const statusesOf = ({ files }, name) => files.get(name).map(({ status }) => status);

// React Native Testing Library needs all of React Native. This has its name, and the two files that set its timers.
const SETS_TIMER = 'exports.after = (ms, callback) => setTimeout(callback, ms);';
project.write('store/package/package.json', '{ "name": "@testing-library/react-native" }');
for (const file of ['wait-for', 'user-event/utils/wait']) project.write(`store/package/dist/${file}.js`, SETS_TIMER);

for (const runner of [jest, vitest]) {
  describe(runner.name, () => {
    test('runs as on a slower machine', () => checkSlowdown(runner, project));

    test('does so in jsdom', () =>
      checkSlowdown(runner, project, {
        fixtures: ['slowdown', 'slowdown-libraries'],
        extension: 'ts',
        config: JSDOM[runner.name],
      }));

    test('gives each file of a process the same speed, also after a file that does not load', () => {
      const fixtures = ['slowdown-broken', 'slowdown-speed', 'slowdown-faked'];
      const result = runner(project, { fixtures, variables: slowedBy(20), ...ONE_PROCESS[runner.name] });
      for (const name of fixtures.slice(1)) assert.deepEqual(statusesOf(result, name), ['passed'], result.output);
      assert.doesNotMatch(result.output, /Warning|did not exit/);
    });

    test('refuses a factor that is not from 1 to 100', () => {
      for (const factor of runner === jest ? ['0.5', 'true'] : ['101']) {
        const { status, output } = runner(project, { fixtures: ['slowdown-speed'], variables: slowedBy(factor) });
        assert.ok(
          output.includes(`EVENTUALLY_SLOWDOWN must be a number from 1 to 100, such as 20, but got "${factor}"`),
        );
        assert.equal(status, 1);
      }
    });

    test('loads nothing without the variable, and keeps no file in memory', () => {
      const bare = Project.linked();
      // Vite looks for the file of each `import()` that it sees.
      rmSync(bare.path('node_modules/expect-eventually/dist/cjs/slowdown.js'));
      bare.write('node_modules/expect-eventually/dist/bundled/slowdown.js', 'throw new Error("loaded");');
      const { status, output } = runner(bare, {
        fixtures: ['quick-waits'],
        variables: slowedBy(''),
        flags: ['--detectLeaks'],
      });
      assert.equal(status, 0, output);
    });
  });
}

test("refuses to start where it does not know the runner's timeouts", () => {
  cpSync(project.path('node_modules/jest-circus'), project.path('fork'), { recursive: true, dereference: true });
  project.write('fork/package.json', project.read('fork/package.json').replace('"jest-circus"', '"a-fork"'));
  const config = { testRunner: './fork/build/runner.js' };
  const { status, output } = jest(project, { fixtures: ['slowdown-speed'], variables: slowedBy(20), config });
  assert.match(output, /EVENTUALLY_SLOWDOWN cannot work here, because it would shorten the runner's timeouts/);
  assert.equal(status, 1);
});

test('keeps the order of Node', () => checkOrder(project, [1, 20, 100]));

for (const fakeTimers of [{ enableGlobally: true }, { enableGlobally: true, legacyFakeTimers: true }]) {
  test(`Jest with ${JSON.stringify(fakeTimers)}`, () => {
    const { status, output } = jest(project, {
      fixtures: ['slowdown-faked'],
      variables: slowedBy(100),
      config: { fakeTimers },
    });
    assert.equal(status, 0, output);
  });
}
