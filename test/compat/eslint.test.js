// Lints with the packed package and the settings in docs/eslint.md. The calls come from what the package exports.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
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

function checkSvelte(project) {
  project.write(
    'svelte.config.mjs',
    `import plugin from 'expect-eventually/eslint'; import * as parser from 'svelte-eslint-parser';
    export default [{ ...plugin.configs.recommended, files: ['*.svelte'], languageOptions: { parser } }];`,
  );
  const file = (top, steps) => `<p>a</p>\n<script>\n${top}  async function check() { ${steps} }\n</script>\n`;
  for (const top of ['', "  import a from 'a';\n"]) {
    const code = file(top, 'await sleep(50); expect(a).toBe(1);');
    project.write('a.svelte', code);
    const flags = ['--config=svelte.config.mjs', '--format=json'];
    const { output } = project.run('node', ['node_modules/eslint/bin/eslint.js', ...flags, 'a.svelte']);
    const { range, text } = JSON.parse(output)[0].messages[0].suggestions[0].fix;
    assert.equal(
      code.slice(0, range[0]) + text + code.slice(range[1]),
      file(
        `${top}  import { assertEventually } from 'expect-eventually';\n`,
        'await assertEventually(() => { expect(a).toBe(1); }, { delay: 50 });',
      ),
    );
  }
}

for (const eslint of ['eslint@9', 'eslint@10']) {
  describe(eslint, () => {
    const tools = [
      'typescript@6.0',
      'typescript-eslint',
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

    test('a suggestion puts its import inside the script of a Svelte file', () => {
      checkSvelte(project);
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
