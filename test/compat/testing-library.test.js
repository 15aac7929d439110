import { before, describe, test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { jest, vitest, WITH_PAGE } from '../outside/runners.js';
import { checkVerdicts } from '../outside/verdicts.js';
import { inChromium, PLAYWRIGHT } from './chromium.js';

const tarball = pack();
const LIBRARIES = ['@testing-library/dom@10', '@testing-library/react@16', '@testing-library/user-event@14'];
const fixtures = ['react', 'react-forgotten'];

describe('React 18', () => {
  let project;
  before(() => {
    const runners = ['jest@29', 'jest-environment-jsdom@29', 'vitest@3', 'happy-dom'];
    project = Project.installed(tarball, 'react@18', 'react-dom@18', ...LIBRARIES, ...runners);
  });

  for (const globals of [true, false]) {
    test(`in Jest 29 and Vitest 3, with globals ${globals ? 'on' : 'off'}`, () => {
      const config = { testEnvironment: 'jsdom', setupFilesAfterEnv: WITH_PAGE };
      checkVerdicts(jest, project, { fixtures, globals, config });
      checkVerdicts(vitest, project, {
        fixtures,
        globals,
        config: { environment: 'happy-dom', setupFiles: WITH_PAGE },
      });
    });
  }
});

test('React 19 in Vitest 5', () => {
  const project = Project.installed(
    tarball,
    'react@19',
    'react-dom@19',
    ...LIBRARIES,
    'vitest@5',
    'jsdom@26',
    'node@24',
  );
  project.node = project.path('node_modules/node/bin/node');
  checkVerdicts(vitest, project, { fixtures, globals: true, config: { environment: 'jsdom', setupFiles: WITH_PAGE } });
});

test('React 19 in Chromium', () => {
  const project = Project.installed(tarball, 'react@19', 'react-dom@19', ...LIBRARIES, ...PLAYWRIGHT);
  project.write('setup.js', "import 'expect-eventually/testing-library';");
  const setupFiles = ['expect-eventually/setup', './setup.js'];
  checkVerdicts(vitest, project, { fixtures, globals: true, ...inChromium({ setupFiles }) });
});
