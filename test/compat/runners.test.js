import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { checkSummary, LOW, runWithReporter } from '../outside/reports.js';
import { jest, vitest } from '../outside/runners.js';
import { checkSlowdown } from '../outside/slowdown.js';
import { AGREEMENT, ALL_FIXTURES, checkEarlierSetup, checkFileEnd, checkVerdicts } from '../outside/verdicts.js';
import { inChromium, PLAYWRIGHT } from './chromium.js';

const tarball = pack();
const CONCURRENT = ['a forgotten wait in a concurrent test', 'an unmet stub of a fixture, in a concurrent test'];
const DOM = '@testing-library/dom';
const TEMPORAL = '@js-temporal/polyfill';

function withVitest(version, ...others) {
  const needsNewerNode = version.startsWith('5');
  const project = Project.installed(tarball, `vitest@${version}`, ...others, ...(needsNewerNode ? ['node@24'] : []));
  if (needsNewerNode) project.node = project.path('node_modules/node/bin/node');
  return project;
}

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
      'timers faked by configuration': { fixtures: ['faked-early'], config: { fakeTimers: { enableGlobally: true } } },
    })) {
      test(name, () => checkVerdicts(jest, project, options));
    }

    test('an earlier setup file', () => checkEarlierSetup(project));
    test('the end of a file', () => checkFileEnd(jest, project));
    test('the slowdown', () =>
      checkSlowdown(jest, project, { esm: major === 30, config: { testEnvironment: 'jsdom' } }));
    test('the reporter', () => checkSummary(runWithReporter(jest, project, LOW).output));
  });
}

for (const major of [3, 4, 5]) {
  describe(`Vitest ${major}`, () => {
    let project;
    // The newest jsdom needs the newer Node that Vitest 5 runs on.
    before(() => void (project = withVitest(`${major}`, major === 5 ? 'jsdom@latest' : 'jsdom@26', TEMPORAL, DOM)));

    for (const [name, options] of Object.entries({
      forks: { config: { pool: 'forks', maxWorkers: 2 } },
      'threads, with globals and jsdom': {
        globals: true,
        config: { pool: 'threads', environment: 'jsdom', maxWorkers: 2 },
      },
      'isolate: false': { config: { isolate: false, fileParallelism: false } },
      vmThreads: { fixtures: ['basics', 'counting', 'missing-await'], config: { pool: 'vmThreads' } },
      'agreement with its matchers': { fixtures: AGREEMENT },
      'concurrent tests that queue': { fixtures: ['queued'], config: { maxConcurrency: 2 } },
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

// The oldest version of each range, and of Vitest 4.1, where the `around` hooks came. Jest's own packages would float
// to the newest, so npm is told a day soon after the release.
for (const [version, day] of [
  ['29.0.0', '2022-08-26'],
  ['30.0.0', '2025-06-11'],
]) {
  test(`Jest ${version}`, () => {
    const project = Project.installed(`jest@${version}`, `--before=${day}`, '--save-exact');
    project.install(tarball);
    assert.equal(JSON.parse(project.read('node_modules/jest-circus/package.json')).version, version);
    // Jest 29.0.0 makes this global read-only on Node 20, and then cannot fake it.
    project.write(
      'mend.js',
      "Object.defineProperty(globalThis, 'performance', { value: performance, writable: true });",
    );
    const config = { setupFiles: ['./mend.js'] };
    const fixtures = [...ALL_FIXTURES, 'beside-concurrent'];
    checkVerdicts(jest, project, { fixtures, flags: ['--maxWorkers=2'], config });
    checkEarlierSetup(project);
    checkFileEnd(jest, project);
    checkSummary(runWithReporter(jest, project, LOW, undefined, config).output);
  });
}

for (const version of ['3.0.0', '4.0.0', '4.1.0', '5.0.0']) {
  test(`Vitest ${version}`, () => {
    // Vitest 4.0.0 cannot load a test with a later Vite.
    const project = withVitest(version, ...(version === '4.0.0' ? ['vite@7.1'] : []));
    const hasAroundHooks = version >= '4.1';
    checkVerdicts(vitest, project, {
      fixtures: [...ALL_FIXTURES, 'skipped', 'queued', ...(hasAroundHooks ? ['around-fixture'] : [])],
      config: { maxWorkers: 2, minWorkers: 1, maxConcurrency: 2 },
      unowned: hasAroundHooks ? [] : CONCURRENT,
      // There `expect.soft` does not soften any asynchronous matcher.
      failures: version === '3.0.0' ? { 'a soft waiting matcher': [/toEventually: gave up/] } : {},
    });
    checkFileEnd(vitest, project);
    checkSummary(runWithReporter(vitest, project, LOW).output);
  });
}

test("Vitest's browser mode in Chromium", () => {
  const project = Project.installed(tarball, ...PLAYWRIGHT);
  // Counting across an `await` needs async context, which a browser does not have.
  const fixtures = ALL_FIXTURES.filter((name) => name !== 'http' && name !== 'counting');
  checkVerdicts(vitest, project, { fixtures, ...inChromium(), unowned: CONCURRENT });
});
