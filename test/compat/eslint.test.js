// Lints with the packed package and the settings in docs/eslint.md. The calls come from what the package exports.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { describe, test } from 'node:test';
import * as api from 'expect-eventually';
import { matchers } from 'expect-eventually/matchers';
import { compile } from '../outside/compiler.js';
import { pack, Project, root } from '../outside/project.js';

const tarball = pack();
const [settings] = /^const waits = [^`]*/m.exec(readFileSync(`${root}docs/eslint.md`, 'utf8'));

const NOT_ASSERTIONS = ['configure', 'createMailbox', 'createNotifier', 'like', 'tryWait', 'WaitTimeoutError'];
const assertions = Object.keys(api).filter((name) => !NOT_ASSERTIONS.includes(name));
const waitingMatchers = Object.keys(matchers).filter((name) => name !== 'toHaveReceived');
const matcherCalls = waitingMatchers.flatMap((name) => [`expect(a).${name}()`, `expect(a).not.${name}()`]);

const FORMATS = {
  mjs: { load: (names, from) => `import ${names} from '${from}';`, give: 'export default' },
  cjs: { load: (names, from) => `const ${names} = require('${from}');`, give: 'module.exports =' },
};
const OTHER_PLUGINS = [
  ['jest', 'eslint-plugin-jest', 'flat/recommended'],
  ['vitest', '@vitest/eslint-plugin', 'recommended'],
];

/** Lints one test for each statement, and returns each report's statement and rule. */
function lint(project, config, statements, file = 'a.test.js') {
  project.write(file, statements.map((code, i) => `test('${i}', async () => { ${code}; });`).join('\n'));
  project.write('report.json', '');
  const flags = [`--config=${config}`, '--format=json', '--output-file=report.json'];
  const { output } = project.run('node', ['node_modules/eslint/bin/eslint.js', ...flags, file]);
  assert.ok(project.read('report.json'), output);
  return JSON.parse(project.read('report.json'))[0].messages.map(({ line, ruleId }) => [statements[line - 1], ruleId]);
}

function checkOwnRules(project, extension, { load, give }) {
  const config = `own.config.${extension}`;
  project.write(
    config,
    `${load('plugin', 'expect-eventually/eslint')} ${load('typescript', 'typescript-eslint')}
    ${give} [
      { files: ['**/*.ts'], languageOptions: { parser: typescript.parser } },
      { plugins: { 'expect-eventually': plugin } },
      plugin.configs.recommended,
    ];`,
  );
  for (const [file, subject] of Object.entries({ 'a.test.js': 'a', 'a.test.ts': 'a! as number' })) {
    const sleeps = `await sleep(50); expect(${subject}).toBe(1)`;
    const drops = `require('expect-eventually').waitUntil(${subject})`;
    assert.deepEqual(lint(project, config, [sleeps, drops, `await ${drops}`], file), [
      [sleeps, 'expect-eventually/no-sleep'],
      [drops, 'expect-eventually/await-waits'],
    ]);
  }
}

function checkLists(project, extension, { load, give }, [prefix, plugin, recommended]) {
  const config = `${prefix}.config.${extension}`;
  project.write(
    config,
    `${load('plugin', plugin)} ${load('{ assertFunctionNames, asyncMatchers }', 'expect-eventually/eslint')}
    ${settings.replaceAll('jest/', `${prefix}/`)}
    ${give} [{ ...plugin.configs['${recommended}'], settings: { jest: { version: 30 } } }, waits];`,
  );
  const accepted = [
    ...assertions.map((name) => `${name}(a)`),
    ...matcherCalls,
    'expectEventually(a).not.toBe(1)',
    'assertEventually(() => { expect(a).toBe(1); })',
    'stub.verify()',
    'billingStub.verify()',
  ].map((call) => `await ${call}`);
  const noAssertion = [...NOT_ASSERTIONS, 'waitFor', 'token.verify'].map((name) => `${name}(a)`);
  const notAwaited = [...matcherCalls, 'expect(a).toResolve()', 'expect(a).toReject()'];
  assert.deepEqual(lint(project, config, [...accepted, 'expect(a).toHaveReceived()', ...noAssertion, ...notAwaited]), [
    ...noAssertion.map((code) => [code, `${prefix}/expect-expect`]),
    ...notAwaited.map((code) => [code, `${prefix}/valid-expect`]),
  ]);
}

/** A configuration with no `files` also applies to the files of other languages. */
function checkOtherLanguages(project) {
  project.write(
    'languages.config.mjs',
    `import css from '@eslint/css'; import json from '@eslint/json'; import markdown from '@eslint/markdown';
    import plugin from 'expect-eventually/eslint'; import * as parser from 'svelte-eslint-parser';
    export default [
      plugin.configs.recommended,
      { files: ['**/*.css'], plugins: { css }, language: 'css/css' },
      { files: ['**/*.json'], plugins: { json }, language: 'json/json' },
      { files: ['**/*.md'], plugins: { markdown }, language: 'markdown/gfm' },
      { files: ['**/*.svelte'], languageOptions: { parser } },
    ];`,
  );
  project.write('other/a.css', 'a { color: red; }');
  project.write('other/a.json', '{ "a": [1] }');
  project.write('other/a.md', '# A\n\nSome *text*.');
  project.write('other/a.svelte', '<script>async function check() { await sleep(50); expect(a).toBe(1); }</script>');
  const flags = ['--config=languages.config.mjs', '--format=json'];
  const output = project.check('node', ['node_modules/eslint/bin/eslint.js', ...flags, 'other']);
  const reports = JSON.parse(output).map(({ filePath, messages }) => [extname(filePath), messages.length]);
  assert.deepEqual(Object.fromEntries(reports), { '.css': 0, '.json': 0, '.md': 0, '.svelte': 1 });
}

for (const eslint of ['eslint@9', 'eslint@10']) {
  describe(eslint, () => {
    const tools = [
      'typescript@6.0',
      'typescript-eslint',
      '@eslint/css',
      '@eslint/json',
      '@eslint/markdown',
      'svelte',
      'svelte-eslint-parser',
      ...OTHER_PLUGINS.map(([, name]) => name),
    ];
    const project = Project.installed(tarball, eslint, ...tools);

    for (const [extension, format] of Object.entries(FORMATS)) {
      test(`both rules report in JavaScript and TypeScript, from a .${extension} configuration`, () => {
        checkOwnRules(project, extension, format);
      });
      for (const other of OTHER_PLUGINS) {
        test(`${other[1]} knows the waits by the two lists, from a .${extension} configuration`, () => {
          checkLists(project, extension, format, other);
        });
      }
    }

    test('the rules pass over CSS, JSON and Markdown, and read the script of a Svelte file', () => {
      checkOtherLanguages(project);
    });

    test("defineConfig accepts the plugin's types", () => {
      project.write(
        'types/config.ts',
        `import { defineConfig } from 'eslint/config';
        import plugin from 'expect-eventually/eslint';
        export default defineConfig(plugin.configs.recommended, { plugins: { 'expect-eventually': plugin } });`,
      );
      for (const type of ['module', 'commonjs']) compile(project, 'types', { type, types: [] });
    });
  });
}
