import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { waitUntil } from 'expect-eventually';
import { Project } from './project.js';
import { checkSummary, LOW, REPORTER, runWithReporter } from './reports.js';
import { jest, vitest } from './runners.js';

const project = Project.linked();
const JEST = 'node_modules/jest/bin/jest.js';
const VITEST = 'node_modules/vitest/vitest.mjs';

for (const runner of [jest, vitest]) {
  describe(runner.name, () => {
    test('adds up two workers, and names the close waits', () => {
      const { status, output } = runWithReporter(runner, project, LOW);
      checkSummary(output);
      assert.equal(status, 0, output);
    });

    test('fails the run with strict, if a wait was close', () => {
      const { status, output } = runWithReporter(runner, project, { ...LOW, strict: true });
      assert.match(output, /The run fails: "strict" is set, and 2 waits came close/);
      assert.equal(status, 1);
      assert.equal(runWithReporter(runner, project, { strict: true }, ['quick-waits']).status, 0);
    });

    test('names a bad option', () => {
      assert.throws(
        () => runWithReporter(runner, project, { threshold: 50 }),
        /"threshold" must be a number from 0 to 1/,
      );
      assert.throws(() => runWithReporter(runner, project, { stict: true }), /Did you mean "strict"/);
    });

    test("counts only its own waits in watch mode's second run", async (t) => {
      runWithReporter(runner, project, LOW, ['quick-waits']);
      const args =
        runner === jest ? [JEST, '--watchAll', '--no-watchman'] : [VITEST, '--watch', '--reporter', REPORTER];
      const child = spawn(process.execPath, args, { cwd: project.folder });
      t.after(() => (child.kill(), once(child, 'close')));
      let output = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
      const seen = (text, timeout) => waitUntil(() => output.includes(text), { timeout, onTimeout: () => output });
      await seen('Waits: 1000 in 1 test,', '2m');
      const path = 'specs/quick-waits.test.js';
      const source = project.read(path).replace('1000', '7');
      // The watcher may not be listening yet.
      const save = () => (project.write(path, source), seen('Waits: 7 in 1 test,', '10s'));
      await waitUntil(save, { timeout: '2m' });
    });
  });
}

test("adds up Vitest's shards when they are merged", () => {
  runWithReporter(vitest, project, LOW);
  const merge = (...reporters) => {
    for (const shard of ['1/2', '2/2']) {
      project.check('node', [VITEST, 'run', `--shard=${shard}`, ...reporters.map((name) => `--reporter=${name}`)]);
    }
    return project.check('node', [VITEST, 'run', '--merge-reports', '--outputFile=results.json']);
  };
  checkSummary(merge('blob', REPORTER));
  assert.match(merge('blob'), /Waits: 0 .*\n.*give each shard this reporter too/);
});
