import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { pack, Project, root } from '../outside/project.js';
import { jest, vitest } from '../outside/runners.js';
import { checkSlowdown } from '../outside/slowdown.js';
import { checkVerdicts } from '../outside/verdicts.js';

const tarball = pack();

/** A repository with the working tree in it, so that changes are tested before they are committed. */
function gitUrl() {
  const copy = new Project();
  const files = copy.check('git', ['-C', root, 'ls-files', '--cached', '--others', '--exclude-standard', '-z']);
  for (const name of files.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, name), copy.path(name));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Test']]) copy.check('git', args);
  return `git+${pathToFileURL(copy.folder)}`;
}

for (const [name, source] of Object.entries({ 'the tarball': tarball, 'a git URL': gitUrl() })) {
  describe(name, () => {
    for (const [runner, version, other] of [
      [jest, 'jest@30', 'vitest'],
      [vitest, 'vitest@4', 'jest'],
    ]) {
      test(`works in a project that has only ${version}, with globals on and off`, () => {
        const project = Project.installed(source, version);
        assert.ok(!existsSync(project.path(`node_modules/${other}`)));
        for (const globals of [true, false]) checkVerdicts(runner, project, { fixtures: ['basics'], globals });
      });
    }
  });
}

test("the slowdown knows both runners in the folders of Yarn's pnpm linker", () => {
  const yarn = Project.installed('@yarnpkg/cli-dist').path('node_modules/@yarnpkg/cli-dist/bin/yarn.js');
  const project = new Project();
  const registry = new URL(project.check('npm', ['config', 'get', 'registry']).trim());
  const settings = { nodeLinker: 'pnpm', npmRegistryServer: registry, unsafeHttpWhitelist: [registry.hostname] };
  project.write('.yarnrc.yml', JSON.stringify(settings));
  const packages = ['jest@30', 'vitest@4', 'vite@7', '@testing-library/dom', `expect-eventually@file:${tarball}`];
  project.check('node', [yarn, 'add', ...packages]);
  for (const runner of [jest, vitest]) checkSlowdown(runner, project);
});

test('the waits and the stub work with no runner installed, in both formats', () => {
  const project = Project.installed(tarball);
  assert.ok(['jest', 'vitest', 'expect'].every((name) => !existsSync(project.path(`node_modules/${name}`))));
  const program = (load) => `(async () => {
    const { like, waitForCase } = await ${load}('expect-eventually');
    const stub = await (await ${load}('expect-eventually/http')).startHttpStub();
    stub.expectOnce('GET', '/', () => ({ status: 503 }));
    stub.expectOnce('GET', '/');
    console.log(await waitForCase(() => fetch(stub.url), [[like({ ok: true }), ({ status }) => status]]));
    await stub.verify();
    await stub.close();
  })()`;
  for (const load of ['require', 'import']) assert.equal(project.check('node', ['-e', program(load)]), '200\n');
});

test('publint and "Are the types wrong?" find nothing', () => {
  const project = new Project();
  project.check(join(root, 'node_modules/.bin/publint'), ['run', tarball, '--strict']);
  project.check(join(root, 'node_modules/.bin/attw'), [tarball]);
});
