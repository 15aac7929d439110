// The setup entries beside Testing Library, beside mocks, and beside timers that are faked before they load.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project } from './project.js';
import { REPORTER } from './reports.js';
import { jest, vitest, WITH_PAGE } from './runners.js';
import { checkVerdicts } from './verdicts.js';

const project = Project.linked();

describe('the Testing Library entry', () => {
  const fixtures = ['react', 'react-forgotten'];

  // test:compat has the other pairings of runner, page and globals.
  test('in Jest', () => {
    checkVerdicts(jest, project, { fixtures, config: { testEnvironment: 'jsdom', setupFilesAfterEnv: WITH_PAGE } });
  });

  for (const [environment, globals] of Object.entries({ jsdom: false, 'happy-dom': true })) {
    test(`in Vitest and ${environment}, with globals ${globals ? 'on' : 'off'}`, () => {
      checkVerdicts(vitest, project, { fixtures, globals, config: { environment, setupFiles: WITH_PAGE } });
    });
  }

  test('changes no other verdict, with a page or without', () => {
    const fixtures = ['basics', 'deadline', 'missing-await', 'counting'];
    checkVerdicts(jest, project, { fixtures, config: { testEnvironment: 'jsdom', setupFilesAfterEnv: WITH_PAGE } });
    checkVerdicts(vitest, project, { fixtures: ['basics'], config: { setupFiles: WITH_PAGE } });
  });
});

describe("a test's mocks of the disk and of globals", () => {
  const fixtures = ['mock-fs', 'mocked-globals'];
  for (const runner of [jest, vitest]) {
    test(`do not reach us in ${runner.name}, nor its reporter`, () => {
      const output = checkVerdicts(runner, project, { fixtures, config: { reporters: ['default', REPORTER] } });
      assert.match(output, /^Waits: 5 in 3 tests/m);
    });
  }
});

describe('timers that are faked before the package loads', () => {
  const fixtures = ['faked-early'];

  test("by Jest's configuration", () => {
    checkVerdicts(jest, project, { fixtures, config: { fakeTimers: { enableGlobally: true } } });
  });

  test("by an earlier setup file of Vitest's, all of them or only some", () => {
    for (const options of ['', "{ toFake: ['setTimeout'] }"]) {
      project.write('fake.mjs', `import { vi } from 'vitest'; vi.useFakeTimers(${options});`);
      checkVerdicts(vitest, project, { fixtures, config: { setupFiles: ['./fake.mjs', 'expect-eventually/setup'] } });
    }
  });

  test("by Sinon, which fakes Node's own timer module too", () => {
    project.write('fake.mjs', "import sinon from 'sinon'; sinon.useFakeTimers({ toNotFake: ['nextTick'] });");
    checkVerdicts(vitest, project, { fixtures, config: { setupFiles: ['./fake.mjs', 'expect-eventually/setup'] } });
  });

  test("with Jest's legacy timers and resetMocks", () => {
    const fakeTimers = { enableGlobally: true, legacyFakeTimers: true };
    const config = { fakeTimers, resetMocks: true, testEnvironment: 'jsdom', setupFilesAfterEnv: WITH_PAGE };
    checkVerdicts(jest, project, { fixtures: ['legacy-timers'], config });
  });

  test("with Jest's legacy timers, which never hang a wait", () => {
    const config = { testTimeout: 1000, fakeTimers: { enableGlobally: true, legacyFakeTimers: true } };
    const [minute, timeout] = jest(project, { fixtures, config }).files.get('faked-early');
    assert.match(minute.errors[0], /^WaitTimeoutError: toEventually: timed out/);
    assert.equal(timeout.status, 'passed');
  });
});
