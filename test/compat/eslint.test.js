// Lints with the settings in docs/setup.md. The calls come from what the package exports.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import * as api from 'expect-eventually';
import { matchers } from 'expect-eventually/matchers';
import { Project, root } from '../outside/project.js';

const [settings] = /^\/\/ eslint\.config\.js[^`]*/m.exec(readFileSync(`${root}docs/setup.md`, 'utf8'));

const NOT_ASSERTIONS = ['configure', 'createMailbox', 'createNotifier', 'like', 'tryWait', 'WaitTimeoutError'];
const assertions = Object.keys(api).filter((name) => !NOT_ASSERTIONS.includes(name));
const waitingMatchers = Object.keys(matchers).filter((name) => name !== 'toHaveReceived');
const matcherCalls = waitingMatchers.flatMap((name) => [`expect(a).${name}()`, `expect(a).not.${name}()`]);

for (const [prefix, plugin, recommended] of [
  ['jest', 'eslint-plugin-jest', 'flat/recommended'],
  ['vitest', '@vitest/eslint-plugin', 'recommended'],
]) {
  describe(plugin, () => {
    const project = Project.installed('eslint@10', 'typescript@6.0', plugin);
    project.write(
      'eslint.config.mjs',
      `import plugin from '${plugin}';
      ${settings.replaceAll('jest/', `${prefix}/`)}
      export default [{ ...plugin.configs['${recommended}'], settings: { jest: { version: 30 } } }, waits];`,
    );

    /** Lints one test for each statement, and returns each report's statement and rule. */
    function lint(statements) {
      project.write('a.test.js', statements.map((code, i) => `test('${i}', async () => { ${code}; });`).join('\n'));
      project.write('report.json', '');
      const command = ['node_modules/eslint/bin/eslint.js', '--format=json', '--output-file=report.json', 'a.test.js'];
      const { output } = project.run('node', command);
      assert.ok(project.read('report.json'), output);
      return JSON.parse(project.read('report.json'))[0].messages.map(({ line, ruleId }) => [
        statements[line - 1],
        ruleId,
      ]);
    }

    function checkReported(rule, statements) {
      assert.deepEqual(
        lint(statements),
        statements.map((code) => [code, `${prefix}/${rule}`]),
      );
    }

    test('accepts a test whose one assertion is a wait', () => {
      const calls = [
        ...assertions.map((name) => `${name}(a)`),
        ...matcherCalls,
        'expectEventually(a).not.toBe(1)',
        'assertEventually(() => { expect(a).toBe(1); })',
        'stub.verify()',
        'billingStub.verify()',
      ];
      assert.deepEqual(lint([...calls.map((call) => `await ${call}`), 'expect(a).toHaveReceived()']), []);
    });

    test('still reports a test with no assertion', () => {
      checkReported(
        'expect-expect',
        [...NOT_ASSERTIONS, 'waitFor', 'token.verify'].map((name) => `${name}(a)`),
      );
    });

    test('reports a waiting matcher that is not awaited', () => {
      checkReported('valid-expect', [...matcherCalls, 'expect(a).toResolve()', 'expect(a).toReject()']);
    });
  });
}
