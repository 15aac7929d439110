// Builds dist/. docs/architecture.md says why there are three copies of the code.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { build } from 'rolldown';
import { replacePlugin } from 'rolldown/plugins';
import { fingerprint, isBuildFresh, STAMP } from './fingerprint.js';

const { version, dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sourceOf = (entry) =>
  ({ index: 'src/index.ts', setup: 'setup.ts', slowdown: 'src/slowdown/slowdown.ts' })[entry] ??
  `src/entries/${entry}.ts`;
const peers = [...Object.keys(peerDependencies), /^node:/];

function write(path, text) {
  mkdirSync(path.replace(/\/[^/]+$/, ''), { recursive: true });
  writeFileSync(path, `${text}\n`);
}

/** The inlined libraries ask for these. A `require` would get a test's mock, and the engine has none under `eval`. */
const nodeModules = {
  name: 'node-modules',
  resolveId: (id) => (['os', 'tty'].includes(id) ? `\0node-module:${id}` : null),
  load: (id) =>
    id.startsWith('\0node-module:') ? `module.exports = process.getBuiltinModule('${id.split(':')[1]}');` : null,
};

/** A default import needs a helper. Rolldown would move its helpers out of the engine, which must stay one file. */
const requireBusboy = replacePlugin(
  { "import busboy from 'busboy'": "const busboy = require('busboy')" },
  { delimiters: ['', ''], sourcemap: true },
);

const inlined = new Set();

async function bundle(folder, input, { external, ...output } = {}) {
  const isBundled = folder === 'bundled';
  const { output: chunks } = await build({
    input,
    plugins: [
      replacePlugin({ __VERSION__: version }, { sourcemap: true }),
      !isBundled && nodeModules,
      folder === 'cjs' && requireBusboy,
    ],
    platform: isBundled ? 'browser' : 'node',
    external: external ?? [...peers, ...Object.keys(dependencies)],
    // Only the entries do anything on loading, so each of them needs only what it uses.
    treeshake: { moduleSideEffects: (id) => /node_modules|ambient|entries/.test(id) },
    output: {
      dir: `dist/${folder}`,
      format: folder === 'cjs' ? 'cjs' : 'esm',
      chunkFileNames: '[name].js',
      comments: { jsdoc: false },
      ...output,
    },
  });
  for (const id of chunks.flatMap((chunk) => chunk.moduleIds ?? [])) inlined.add(id);
}

/** Entries that share one chunk: a runner loads them anew for each test file, and every further module adds to that. */
function bundleTogether(folder, entries) {
  const isShared = (id) => !/(src.(http|slowdown)..*|src.index|src.entries.(?!matchers).*)\.ts$|lru-cache/.test(id);
  return bundle(folder, Object.fromEntries(entries.map((entry) => [entry, sourceOf(entry)])), {
    codeSplitting: { groups: [{ name: 'core', test: isShared }] },
    // `lazyMatchers` knows the engine by this.
    postBanner: ({ name }) => (folder === 'cjs' && name === 'core' ? "'use strict'; // expect-eventually" : ''),
    // Vite would read the bundled copy's map for every test file. The others are read only to print a stack.
    sourcemap: folder !== 'bundled',
  });
}

/** One set of declarations serves both formats, so that they agree on every type. */
function declare() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = [
    '--noEmit',
    'false',
    '--declaration',
    '--emitDeclarationOnly',
    '--rootDir',
    '.',
    '--outDir',
    'dist/types',
  ];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  renameSync('dist/types/src/entries/vitest.d.ts', 'dist/types/src/entries/vitest.d.mts');
  const stubs = {
    index: "export * from '../types/src/index.js';",
    matchers: "export * from '../types/src/entries/matchers.js';",
    http: "export * from '../types/src/entries/http.js';",
    jest: "import '../types/src/entries/jest.js';",
    vitest: '/// <reference path="../types/src/entries/vitest.d.mts" />\nexport {};',
    'testing-library': 'export {};',
    setup: 'export {};',
  };
  for (const [name, text] of Object.entries(stubs)) {
    for (const folder of ['cjs', 'esm']) write(`dist/${folder}/${name}.d.ts`, text);
  }
  const reporter = "import { Reporter } from '../types/src/runners/reporter.js';";
  write('dist/cjs/reporter.d.ts', `${reporter}\nexport = Reporter;`);
  write('dist/esm/reporter.d.ts', `${reporter}\nexport default Reporter;`);
  const plugin = "import type { LintPlugin } from '../types/src/eslint/types.js';\ndeclare const plugin: LintPlugin;";
  write('dist/cjs/eslint.d.ts', `${plugin}\nexport = plugin;`);
  write('dist/esm/eslint.d.ts', `${plugin}\nexport * from '../types/src/entries/eslint.js';\nexport default plugin;`);
}

/** The licences of the packages whose code is in dist/. */
function credit() {
  const folders = new Set(
    [...inlined].map((id) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/'))?.[0]).filter(Boolean),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
  write('dist/LICENSES.txt', notices.join('\n\n'));
}

if (process.argv.includes('--if-stale') && isBuildFresh()) process.exit();
const builtFrom = fingerprint();
rmSync('dist', { recursive: true, force: true });
await bundleTogether('esm', ['index', 'matchers', 'http', 'jest']);
await bundleTogether('cjs', ['index', 'matchers', 'http']);
await bundleTogether('bundled', ['index', 'matchers', 'jest']);

// Each of these is one file without the engine, so that a test file which never waits does not load that.
for (const entry of ['jest', 'testing-library']) await bundle('cjs', { [entry]: sourceOf(`${entry}-required`) });
const ENGINE = /src.entries.(matchers|jest)\.[jt]s$|slowdown.slowdown\.js$|^\.\/(matchers|jest)\.js$/;
for (const entry of ['setup', 'vitest']) {
  const paths = (id) => (ENGINE.test(id) ? `./${basename(id)}` : id);
  await bundle('bundled', { [entry]: sourceOf(entry) }, { external: [...peers, ENGINE], paths });
}
await bundle('bundled', { 'testing-library': sourceOf('testing-library') });
// The setup files load this only if its variable is set.
for (const folder of ['cjs', 'bundled']) await bundle(folder, { slowdown: sourceOf('slowdown') });
await bundle('cjs', { reporter: sourceOf('reporter') }, { exports: 'default' });
await bundle('esm', { reporter: sourceOf('reporter') });
// `require` gives the plugin itself, which is the object that its configuration holds.
await bundle('cjs', { eslint: 'src/eslint/plugin.ts' }, { exports: 'default' });
await bundle('esm', { eslint: sourceOf('eslint') });
credit();
declare();
for (const folder of ['cjs', 'types']) write(`dist/${folder}/package.json`, '{ "type": "commonjs" }');

write(
  'dist/cjs/vitest.js',
  `throw new Error('Vitest cannot be required. Load "expect-eventually/vitest" from an ES module.');`,
);
writeFileSync(STAMP, builtFrom);
