import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, test } from 'node:test';
import { Project } from './project.js';
import { jest, vitest } from './runners.js';
import { checkOrder, checkSlowdown, slowedBy } from './slowdown.js';

const project = Project.linked();
const JSDOM = { jest: { testEnvironment: 'jsdom' }, vitest: { environment: 'jsdom', pool: 'threads' } };
const ONE_PROCESS = { jest: { flags: ['-i'] }, vitest: { config: { isolate: false, fileParallelism: false } } };
const statusesOf = ({ files }, name) => files.get(name).map(({ status }) => status);

for (const runner of [jest, vitest]) {
  describe(runner.name, () => {
    test('runs as on a slower machine', () => checkSlowdown(runner, project));

    test('does so in jsdom', () => checkSlowdown(runner, project, { config: JSDOM[runner.name] }));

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

    test('loads nothing without the variable', () => {
      const bare = Project.linked();
      // Vite looks for the file of each `import()` that it sees.
      rmSync(bare.path('node_modules/expect-eventually/dist/cjs/slowdown.js'));
      bare.write('node_modules/expect-eventually/dist/bundled/slowdown.js', 'throw new Error("loaded");');
      const { status, output } = runner(bare, { fixtures: ['quick-waits'], variables: slowedBy('') });
      assert.equal(status, 0, output);
    });
  });
}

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
