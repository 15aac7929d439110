import { before, describe, test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { checkSummary, LOW, runWithReporter } from '../outside/reports.js';
import { jest, vitest } from '../outside/runners.js';
import { checkSlowdown } from '../outside/slowdown.js';
import { AGREEMENT, ALL_FIXTURES, checkFileEnd, checkVerdicts } from '../outside/verdicts.js';
import { inChromium, PLAYWRIGHT } from './chromium.js';

const tarball = pack();
const CONCURRENT = ['a forgotten wait in a concurrent test', 'an unmet stub of a fixture, in a concurrent test'];
const STRICT = ['expect-eventually/strict'];
const DOM = '@testing-library/dom';
const TEMPORAL = '@js-temporal/polyfill';

for (const major of [29, 30]) {
  describe(`Jest ${major}`, () => {
    let project;
    before(() => {
      const presets = ['@babel/preset-typescript@7', '@babel/plugin-transform-modules-commonjs@7'];
      project = Project.installed(
        tarball,
        `jest@${major}`,
        `jest-environment-jsdom@${major}`,
        ...presets,
        TEMPORAL,
        DOM,
      );
    });
    const babel = { presets: ['@babel/preset-typescript'], plugins: ['@babel/plugin-transform-modules-commonjs'] };

    for (const [name, options] of Object.entries({
      'CommonJS, in two workers': { flags: ['--maxWorkers=2', '--no-cache'] },
      'ESM, with no globals': { esm: true, globals: false },
      jsdom: { config: { testEnvironment: 'jsdom' } },
      'ESM and jsdom': { esm: true, config: { testEnvironment: 'jsdom' } },
      resetModules: { config: { resetModules: true, resetMocks: true } },
      automock: { config: { automock: true, unmockedModulePathPatterns: ['runner.js'] } },
      'TypeScript specs': { extension: 'ts', config: { transform: { '\\.ts$': ['babel-jest', babel] } } },
      'agreement with its matchers': { fixtures: AGREEMENT },
      strict: { fixtures: ['strict'], config: { setupFilesAfterEnv: STRICT } },
      'timers faked by configuration': { fixtures: ['faked-early'], config: { fakeTimers: { enableGlobally: true } } },
    })) {
      test(name, () => checkVerdicts(jest, project, options));
    }

    test('the end of a file', () => checkFileEnd(jest, project));
    test('the slowdown', () =>
      checkSlowdown(jest, project, { esm: major === 30, config: { testEnvironment: 'jsdom' } }));
    test('the reporter', () => checkSummary(runWithReporter(jest, project, LOW).output));
  });
}

for (const major of [3, 4, 5]) {
  describe(`Vitest ${major}`, () => {
    let project;
    before(() => {
      project = Project.installed(
        tarball,
        `vitest@${major}`,
        'jsdom@26',
        TEMPORAL,
        DOM,
        ...(major === 5 ? ['node@24'] : []),
      );
      if (major === 5) project.node = project.path('node_modules/node/bin/node');
    });

    for (const [name, options] of Object.entries({
      forks: { config: { pool: 'forks', maxWorkers: 2 } },
      'threads, with globals and jsdom': {
        globals: true,
        config: { pool: 'threads', environment: 'jsdom', maxWorkers: 2 },
      },
      'isolate: false': { config: { isolate: false, fileParallelism: false } },
      vmThreads: { fixtures: ['basics', 'counting', 'missing-await'], config: { pool: 'vmThreads' } },
      'agreement with its matchers': { fixtures: AGREEMENT },
      strict: { fixtures: ['strict'], config: { setupFiles: STRICT } },
      'import()': { fixtures: ['imports'] },
      'auto fixtures': { fixtures: ['auto-fixture'], config: { hookTimeout: 200 } },
    })) {
      test(name, () => checkVerdicts(vitest, project, { ...options, unowned: major === 3 ? CONCURRENT : [] }));
    }

    test('the end of a file', () => checkFileEnd(vitest, project));
    test('the slowdown', () => checkSlowdown(vitest, project, { config: { environment: 'jsdom', pool: 'vmThreads' } }));
    test('the reporter', () => checkSummary(runWithReporter(vitest, project, LOW).output));
  });
}

test("Vitest's browser mode in Chromium", () => {
  const project = Project.installed(tarball, ...PLAYWRIGHT);
  // Counting across an `await` needs async context, which a browser does not have.
  const fixtures = ALL_FIXTURES.filter((name) => name !== 'http' && name !== 'counting');
  checkVerdicts(vitest, project, { fixtures, ...inChromium(), unowned: CONCURRENT });
  checkVerdicts(vitest, project, { fixtures: ['strict'], ...inChromium({ setupFiles: STRICT }) });
});
