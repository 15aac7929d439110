// Builds dist/. docs/architecture.md says why there are three copies of the code.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'rolldown';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = {
  index: 'src/index.ts',
  matchers: 'src/entries/matchers.ts',
  http: 'src/entries/http.ts',
  jest: 'src/entries/jest.ts',
  vitest: 'src/entries/vitest.ts',
  'testing-library': 'src/entries/testing-library.ts',
  setup: 'setup.ts',
};

function write(path, text) {
  mkdirSync(path.replace(/\/[^/]+$/, ''), { recursive: true });
  writeFileSync(path, `${text}\n`);
}

function bundle(folder, format, without, { platform = 'node', external = dependencies } = {}) {
  return build({
    input: Object.fromEntries(Object.entries(entries).filter(([name]) => !without.includes(name))),
    platform,
    external: Object.keys({ ...peerDependencies, ...external }),
    // Only the entries do anything on loading, so each of them needs only what it uses.
    treeshake: { moduleSideEffects: (id) => /node_modules|ambient|entries/.test(id) },
    output: {
      dir: `dist/${folder}`,
      format,
      chunkFileNames: '[name].js',
      comments: { jsdoc: false },
      // A runner loads the setup file anew for each test file, and every further module adds to that.
      codeSplitting: {
        groups: [
          {
            name: 'core',
            test: (id) => !/(src.http..*|testing-library..*|src.index|src.entries..*|setup)\.ts$/.test(id),
          },
        ],
      },
    },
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
}

/** The licences of the packages whose code is in the bundled copy. */
function credit({ output }) {
  const ids = output.flatMap((chunk) => chunk.moduleIds ?? []);
  const folders = new Set(
    ids.map((id) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/'))?.[0]).filter(Boolean),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
  write('dist/bundled/LICENSES.txt', notices.join('\n\n'));
}

rmSync('dist', { recursive: true, force: true });
await bundle('esm', 'esm', ['vitest', 'setup']);
await bundle('cjs', 'cjs', ['vitest', 'setup']);
credit(await bundle('bundled', 'esm', ['http'], { platform: 'browser', external: {} }));
declare();
for (const folder of ['cjs', 'types']) write(`dist/${folder}/package.json`, '{ "type": "commonjs" }');

write(
  'dist/cjs/vitest.js',
  `throw new Error('Vitest cannot be required. Load "expect-eventually/vitest" from an ES module.');`,
);
