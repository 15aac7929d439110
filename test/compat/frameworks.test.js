// The frameworks other than React, and projects that are set up in less usual ways.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { before, describe, test } from 'node:test';
import { pack, Project } from '../outside/project.js';
import { jest, vitest, WITH_PAGE } from '../outside/runners.js';
import { checkVerdicts } from '../outside/verdicts.js';

const tarball = pack();
const VITEST = ['vitest@4', 'jsdom@26'];

function checkInJsdom(project, fixtures, { setupFiles = WITH_PAGE, extra } = {}) {
  const config = { environment: 'jsdom', setupFiles };
  assert.doesNotMatch(checkVerdicts(vitest, project, { fixtures, globals: true, config, extra }), /^stderr \|/m);
}

/** Both places that a setup file of the project can have. */
const ordersWith = (file) => [
  ['before', [...WITH_PAGE, file]],
  ['after', [file, ...WITH_PAGE]],
];

describe('with one install', () => {
  let project;
  before(() => {
    const angular = ['common', 'compiler', 'core', 'platform-browser', 'router'].map((name) => `@angular/${name}@20`);
    project = Project.installed(
      ...[tarball, ...VITEST, 'jest@30'],
      ...[...angular, 'zone.js@0.15', '@testing-library/angular@18'],
      ...['preact@10', '@testing-library/preact@3'],
      ...['svelte@5', '@sveltejs/vite-plugin-svelte@6', '@testing-library/svelte@5'],
    );
  });

  const setUpAngular = (provider) => `
    import '@angular/compiler';
    import { NgModule, ${provider} } from '@angular/core';
    import { TestBed } from '@angular/core/testing';
    import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
    const Detection = NgModule({ providers: [${provider}()] })(class {});
    TestBed.initTestEnvironment([BrowserTestingModule, Detection], platformBrowserTesting());`;

  for (const [place, setupFiles] of ordersWith('./angular.mjs')) {
    test(`Angular, with our lines ${place} zone.js`, () => {
      project.write('angular.mjs', `import 'zone.js'; ${setUpAngular('provideZoneChangeDetection')}`);
      checkInJsdom(project, ['angular'], { setupFiles });
    });
  }

  test('Angular without zone.js', () => {
    project.write('angular.mjs', setUpAngular('provideZonelessChangeDetection'));
    checkInJsdom(project, ['angular'], { setupFiles: [...WITH_PAGE, './angular.mjs'] });
  });

  test('Preact', () => checkInJsdom(project, ['preact']));

  test('Svelte', () => {
    cpSync(new URL('../outside/fixtures/Upload.svelte', import.meta.url), project.path('Upload.svelte'));
    const extra = `import { svelte } from '@sveltejs/vite-plugin-svelte';
      import { svelteTesting } from '@testing-library/svelte/vite';
      test.projects = [{ plugins: [svelte(), svelteTesting()], test: { ...test } }];`;
    checkInJsdom(project, ['svelte'], { extra });
  });

  for (const [place, setupFiles] of ordersWith('./document.cjs')) {
    test(`our lines ${place} a setup file that makes the document, in Jest and Vitest`, () => {
      project.write(
        'document.cjs',
        `const { window } = new (require('jsdom').JSDOM)();
        Object.assign(globalThis, { window, document: window.document });`,
      );
      const fixtures = ['own-document'];
      checkVerdicts(jest, project, { fixtures, config: { setupFilesAfterEnv: setupFiles } });
      checkVerdicts(vitest, project, { fixtures, config: { setupFiles } });
    });
  }
});

test('Vue Test Utils alone', () => {
  const project = Project.installed(tarball, ...VITEST, 'vue@3', '@vue/test-utils@2');
  checkInJsdom(project, ['vue-test-utils'], { setupFiles: ['expect-eventually/setup'] });
});

const VUE = [tarball, ...VITEST, 'vue@3', '@testing-library/vue@8'];

test('Vue Testing Library', () => checkInJsdom(Project.installed(...VUE), ['vue', 'same-copy']));

test("a library's own copy of @testing-library/dom is reached once the project installs that version", () => {
  const project = Project.installed(...VUE, '@testing-library/dom@10');
  const config = { environment: 'jsdom', setupFiles: WITH_PAGE };
  const { files, output } = vitest(project, { fixtures: ['vue', 'same-copy'], config });
  const statuses = (name) => files.get(name).map(({ status }) => status);
  assert.deepEqual([statuses('vue'), statuses('same-copy')], [['passed', 'passed'], ['failed']], output);
  assert.match(output, /to be called 1 times, but got 3 times/);

  project.check('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', '-D', '@testing-library/dom@9']);
  checkInJsdom(project, ['same-copy']);
});
