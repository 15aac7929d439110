// The specs, and the fixtures that need what a runner keeps private, on newer Nodes with the newest runners.
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { pack, Project, root } from '../outside/project.js';
import { jest, vitest } from '../outside/runners.js';
import { checkOrder, checkSlowdown } from '../outside/slowdown.js';
import { checkFileEnd, checkVerdicts } from '../outside/verdicts.js';

const RUNNERS = ['jest', '@jest/globals', 'jest-environment-jsdom', 'vitest'].map((name) => `${name}@latest`);
const SOURCE = [
  'src',
  'matchers',
  'test',
  'scripts',
  'docs',
  'setup.ts',
  'README.md',
  'jest.config.js',
  'vitest.config.js',
];
const PRIVATE_READS = ['deadline', 'hooks', 'counting', 'missing-await', 'stopped', 'snapshots-and-soft'];

let packed;
let source;

before(() => {
  packed = Project.installed(pack(), ...RUNNERS, '@testing-library/dom');
  source = new Project();
  source.write('package.json', '{ "type": "module" }');
  for (const name of SOURCE) cpSync(join(root, name), source.path(name), { recursive: true });
  // The new runners, and the repository's copy of every other library that the specs use.
  // Jest brings a far older major of this one.
  source.write('node_modules/.keep', '');
  symlinkSync(join(root, 'node_modules/lru-cache'), source.path('node_modules/lru-cache'), 'junction');
  for (const from of [packed.folder, root]) {
    for (const name of packagesIn(join(from, 'node_modules'))) {
      const path = source.path(`node_modules/${name}`);
      if (existsSync(path) || name === 'expect-eventually') continue;
      source.write(`node_modules/${name}/../.keep`, '');
      symlinkSync(join(from, 'node_modules', name), path, 'junction');
    }
  }
});

function packagesIn(folder) {
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(folder, name)).map((inner) => `${name}/${inner}`) : name,
    );
}

for (const major of [22, 24, 26]) {
  describe(`Node ${major}`, () => {
    before(() => {
      packed.node = source.node = Project.installed(`node@${major}`).path('node_modules/node/bin/node');
    });

    test('the specs in Jest', () => void source.check('node', ['node_modules/jest/bin/jest.js']));
    test('the specs in Vitest', () => void source.check('node', ['node_modules/vitest/vitest.mjs', 'run']));
    test('what Jest keeps private', () => {
      checkVerdicts(jest, packed, { fixtures: [...PRIVATE_READS, 'jest-events'], flags: ['--maxWorkers=2'] });
      checkFileEnd(jest, packed);
    });
    test('what Node keeps private of its timers', () => {
      checkSlowdown(major === 24 ? vitest : jest, packed);
      checkOrder(packed, [20]);
    });
    test('what Vitest keeps private', () => {
      checkVerdicts(vitest, packed, {
        fixtures: [...PRIVATE_READS, 'around', 'around-fixture'],
        config: { maxWorkers: 2 },
      });
      checkFileEnd(vitest, packed);
    });
  });
}
