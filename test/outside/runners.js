// Runs fixture files with Jest or Vitest, and reads the results.
import { readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

const API = 'afterAll, afterEach, beforeAll, beforeEach, describe, expect, test';

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}.js`, import.meta.url), 'utf8');

/** Keeps every line where it is. */
const toCommonJs = (source) =>
  source.replace(/^import (?:\* as (\w+)|({[^}]*})) from ('.*');/gm, 'const $1$2 = require($3);');

function run(project, { args, variables, type, runnerModule, fixtures, extension = 'js' }) {
  rmSync(project.path('specs'), { recursive: true, force: true });
  project.write('specs/package.json', JSON.stringify({ type }));
  project.write('specs/runner.js', runnerModule);
  for (const name of fixtures) {
    const isRequired = type === 'commonjs' && extension === 'js';
    project.write(`specs/${name}.test.${extension}`, isRequired ? toCommonJs(fixture(name)) : fixture(name));
  }
  project.write('results.json', '');
  const { status, output } = project.run('node', args, variables);
  if (!project.read('results.json')) throw new Error(output);
  const files = JSON.parse(project.read('results.json')).testResults.map((file) => [
    basename(file.name).split('.')[0],
    file.assertionResults.map(({ title, status, failureMessages }) => ({
      title,
      status,
      errors: failureMessages.map(stripVTControlCharacters),
    })),
  ]);
  return { status, output, files: new Map(files) };
}

export const WITH_PAGE = ['expect-eventually/setup', 'expect-eventually/testing-library'];

export function jest(project, { fixtures, globals = true, esm = false, flags = [], config = {}, ...rest }) {
  const setupFilesAfterEnv = ['expect-eventually/setup'];
  const settings = { roots: ['specs'], transform: {}, injectGlobals: globals, testTimeout: 20_000, setupFilesAfterEnv };
  project.write('jest.config.json', JSON.stringify({ ...settings, ...config }));
  const names = `${API}, mocks, isVitest`;
  const runnerModule = esm
    ? `export { ${API}, jest as mocks } from '@jest/globals'; export const isVitest = false;`
    : globals
      ? `const mocks = jest, isVitest = false; module.exports = { ${names} };`
      : `const all = require('@jest/globals'); module.exports = { ...all, mocks: all.jest };`;
  const command = ['node_modules/jest/bin/jest.js', '--json', '--outputFile=results.json', '--ci=false', ...flags];
  const args = esm ? ['--experimental-vm-modules', ...command] : command;
  return run(project, { args, type: esm ? 'module' : 'commonjs', runnerModule, fixtures, ...rest });
}

export function vitest(project, { fixtures, globals = false, config = {}, extra = '', ...rest }) {
  const reporters = [...(config.reporters ?? ['default']), 'json'];
  const defaults = { dir: 'specs', globals, testTimeout: 20_000, setupFiles: ['expect-eventually/setup'] };
  const settings = { ...defaults, ...config, reporters };
  project.write('vitest.config.mjs', `const test = ${JSON.stringify(settings)};\n${extra}\nexport default { test };`);
  const source = globals
    ? `const { ${API}, vi: mocks } = globalThis;`
    : `import { ${API}, vi as mocks } from 'vitest';`;
  const runnerModule = `${source} export { ${API}, mocks }; export const isVitest = true;`;
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--update', '--outputFile=results.json'];
  return run(project, { args, type: 'module', runnerModule, fixtures, ...rest });
}
