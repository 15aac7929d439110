import { before, describe, test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { jest, vitest } from '../outside/runners.js';
import { AGREEMENT, ALL_FIXTURES, checkVerdicts } from '../outside/verdicts.js';
import { inChromium, PLAYWRIGHT } from './chromium.js';

const tarball = pack();
const CONCURRENT = ['a forgotten wait in a concurrent test', 'an unmet stub of a fixture, in a concurrent test'];
const TEMPORAL = '@js-temporal/polyfill';

for (const major of [29, 30]) {
  describe(`Jest ${major}`, () => {
    let project;
    before(() => {
      const presets = ['@babel/preset-typescript@7', '@babel/plugin-transform-modules-commonjs@7'];
      project = Project.installed(tarball, `jest@${major}`, `jest-environment-jsdom@${major}`, ...presets, TEMPORAL);
    });
    const babel = { presets: ['@babel/preset-typescript'], plugins: ['@babel/plugin-transform-modules-commonjs'] };

    for (const [name, options] of Object.entries({
      'CommonJS, in two workers': { flags: ['--maxWorkers=2', '--no-cache'] },
      'ESM, with no globals': { esm: true, globals: false },
      jsdom: { config: { testEnvironment: 'jsdom' } },
      'ESM and jsdom': { esm: true, config: { testEnvironment: 'jsdom' } },
      resetModules: { config: { resetModules: true, resetMocks: true } },
      'TypeScript specs': { extension: 'ts', config: { transform: { '\\.ts$': ['babel-jest', babel] } } },
      'agreement with its matchers': { fixtures: AGREEMENT },
      'timers faked by configuration': { fixtures: ['faked-early'], config: { fakeTimers: { enableGlobally: true } } },
    })) {
      test(name, () => checkVerdicts(jest, project, options));
    }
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
      'agreement with its matchers': { fixtures: AGREEMENT },
      'auto fixtures': { fixtures: ['auto-fixture'], config: { hookTimeout: 200 } },
    })) {
      test(name, () => checkVerdicts(vitest, project, { ...options, unowned: major === 3 ? CONCURRENT : [] }));
    }
  });
}

test("Vitest's browser mode in Chromium", () => {
  const project = Project.installed(tarball, ...PLAYWRIGHT);
  // Counting across an `await` needs async context, which a browser does not have.
  const fixtures = ALL_FIXTURES.filter((name) => name !== 'http' && name !== 'counting');
  checkVerdicts(vitest, project, { fixtures, ...inChromium(project), unowned: CONCURRENT });
});

test('node:test with the standalone expect', () => {
  const project = Project.installed(tarball, 'expect@30');
  project.write(
    'wait.test.mjs',
    `import { mock, test } from 'node:test';
    import { expect } from 'expect';
    import { assertEventually, assertReceive } from 'expect-eventually';
    import { matchers } from 'expect-eventually/matchers';

    expect.extend(matchers);

    test('waits', async () => {
      const spy = mock.fn();
      setTimeout(spy, 5, 'a');
      await expect(spy).toEventuallyHaveBeenCalledWith('a');
      expect(await assertReceive(spy)).toEqual(['a']);
      await assertEventually(({ attempt }) => expect(attempt).toBe(3));
      await expect(({ attempt }) => attempt).toEventually((n) => expect(n).toBe(3));
      await expect(expect(() => 1).toEventually(2, { timeout: 5 })).rejects.toThrow('timed out after 5ms');
    });

    test('ends on time under mock timers', async (t) => {
      t.mock.timers.enable();
      await expect(assertEventually(() => false, { timeout: 5 })).rejects.toThrow('timed out');
    });`,
  );
  project.check('node', ['--test', 'wait.test.mjs']);
});
