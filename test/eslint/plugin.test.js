// The plugin as it is published: its lists of names, its two formats, and its types.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { Linter } from 'eslint';
import * as api from 'expect-eventually';
import plugin, * as named from 'expect-eventually/eslint';
import { matchers } from 'expect-eventually/matchers';
import { compile } from '../outside/compiler.js';
import { Project, root } from '../outside/project.js';

const NOT_ASSERTIONS = ['configure', 'createMailbox', 'createNotifier', 'like', 'tryWait', 'WaitTimeoutError'];
const required = createRequire(import.meta.url)('expect-eventually/eslint');

/** Calls `action` with no arguments. A wait rejects such misuse, and a function that does not wait throws or returns. */
function returnsPromise(action) {
  try {
    const result = action();
    return result instanceof Promise && Boolean(result.catch(() => {}));
  } catch {
    return false;
  }
}

const reportsOn = (code) => new Linter().verify(code, [plugin.configs.recommended]).map(({ ruleId }) => ruleId);

test('assertFunctionNames has every assertion that the package exports', () => {
  const assertions = Object.keys(api).filter((name) => !NOT_ASSERTIONS.includes(name));
  assert.deepEqual(plugin.assertFunctionNames.toSorted(), [...assertions, 'expect', 'assert', '*stub.verify'].sort());
});

test('asyncMatchers has every matcher that returns a promise', () => {
  const waiting = Object.keys(matchers).filter((name) => returnsPromise(() => matchers[name].call({})));
  assert.deepEqual(plugin.asyncMatchers.toSorted(), [...waiting, 'toResolve', 'toReject'].sort());
});

test('await-waits reports exactly the exports that return a promise', () => {
  for (const [name, exported] of Object.entries(api)) {
    const expected = returnsPromise(exported) ? ['expect-eventually/await-waits'] : [];
    assert.deepEqual(reportsOn(`import { ${name} } from 'expect-eventually'; ${name}();`), expected, name);
  }
});

test('the recommended configuration makes a dropped wait an error, and a sleep a warning that links to its page', () => {
  const code = 'expect(a).toEventually(1); await sleep(50); expect(a).toBe(1);';
  const [dropped, sleep] = new Linter().verify(code, [plugin.configs.recommended]);
  assert.deepEqual([dropped.severity, sleep.severity], [2, 1]);
  const [, page, heading] = /node_modules\/expect-eventually\/(\S+)#(\S+)$/.exec(sleep.message);
  const section = readFileSync(root + page, 'utf8').split(`\n## ${heading}\n`)[1];
  for (const meaning of ['by then', 'still, after that', 'throughout']) {
    for (const text of [sleep.message, section]) assert.match(text, new RegExp(meaning, 'i'));
  }
});

test('both formats give the plugin that their configuration holds, and its parts by name', () => {
  for (const loaded of [plugin, required])
    assert.equal(loaded.configs.recommended.plugins['expect-eventually'], loaded);
  assert.deepEqual({ ...named }, { ...plugin, default: plugin });
  assert.deepEqual(Object.keys(required), Object.keys(plugin));
});

test('both formats have the version of the package', () => {
  const { version } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  assert.deepEqual([plugin.meta.version, required.meta.version], [version, version]);
});

test('the configuration in the docs lints test files, and no other file with "test" in its name', () => {
  const project = Project.linked();
  project.write(
    'eslint.config.mjs',
    /^\/\/ eslint.config.js[^`]*/m.exec(readFileSync(`${root}docs/eslint.md`, 'utf8'))[0],
  );
  project.write('tsconfig.test.json', '{ "include": ["test"], "files": [] }');
  project.write('__snapshots__/a.test.js.snap', 'not code');
  project.write('a.test.jsx', "test('a', async () => { await sleep(50); expect(a).toBe(1); });");
  const { output } = project.run('node', ['node_modules/eslint/bin/eslint.js', '--format=json', '.']);
  const reports = JSON.parse(output).flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId));
  assert.deepEqual(reports, ['expect-eventually/no-sleep']);
});

test('the plugin loads no other package', () => {
  for (const format of ['cjs', 'esm']) {
    const code = readFileSync(`${root}dist/${format}/eslint.js`, 'utf8');
    assert.doesNotMatch(code, /(^import .*|^(let|const|var) .* = require\()"(?!node:)[^"]*"\)?;$/m);
  }
});

test("the types suit ESLint's, and compile without them, in both module formats", () => {
  const project = Project.linked();
  const load = "import plugin, { assertFunctionNames, configs } from 'expect-eventually/eslint';";
  for (const extension of ['mts', 'cts']) {
    project.write(
      `with/config.${extension}`,
      `${load}
      import type { ESLint, Linter } from 'eslint';
      import { defineConfig } from 'eslint/config';
      export const typed: [ESLint.Plugin, Linter.Config] = [plugin, configs.recommended];
      export default defineConfig(plugin.configs.recommended, {
        plugins: { 'expect-eventually': plugin },
        extends: [configs.recommended],
        rules: { 'jest/expect-expect': ['error', { assertFunctionNames }] },
      });`,
    );
    project.write(
      `without/config.${extension}`,
      `${load}\nexport default [plugin, configs.recommended, assertFunctionNames];`,
    );
  }
  const options = { types: [], lib: ['es2022'] };
  compile(project, 'with', options);

  for (const name of ['eslint', '@eslint', '@types']) rmSync(project.path(`node_modules/${name}`));
  compile(project, 'without', { ...options, skipLibCheck: false });
});
