import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { checkTypes, checkTypesLine, compile } from '../outside/compiler.js';
import { pack, Project, root } from '../outside/project.js';

const tarball = pack();
const compilers = [5, 6, 7].map((major) => `typescript-${major}`);
const tools = ['@types/node@22', ...compilers.map((name) => `${name}@npm:${name.replace('-', '@')}`)];

for (const [runner, packages, options] of [
  ['@types/jest', ['@types/jest@29', 'jest@29'], { type: 'commonjs' }],
  ['@types/jest', ['@types/jest@30', 'jest@30'], { type: 'commonjs' }],
  ['@jest/globals', ['@jest/globals@29'], { type: 'commonjs' }],
  ['@jest/globals', ['@jest/globals@30'], {}],
  ['vitest', ['vitest@3'], {}],
  ['vitest', ['vitest@4'], { module: 'preserve' }],
  ['vitest', ['vitest@5'], {}],
]) {
  describe(`the types with ${packages[0]}`, () => {
    const project = Project.installed(tarball, ...tools, ...packages);
    for (const compiler of compilers) {
      test(`accept right uses and reject wrong ones on ${compiler}`, () => {
        checkTypes(project, runner, { compiler, ...options });
      });
      test(`load from each place that the docs give on ${compiler}`, () => {
        checkTypesLine(project, runner, { compiler, ...options });
      });
    }
  });
}

for (const packages of [
  ['jest@29', '@types/jest@30'],
  ['jest@30', '@types/jest@29'],
]) {
  test(`the types load with ${packages.join(' and ')}, which have two copies of expect`, () => {
    const project = Project.installed(tarball, 'typescript@6', '@types/node@22', ...packages.toReversed());
    for (const runner of ['@types/jest', '@jest/globals']) checkTypesLine(project, runner, { type: 'commonjs' });
  });
}

test("the docs' snippet for node:test gives the matchers their types", () => {
  const project = Project.installed(tarball, 'typescript@6', '@types/node@22', 'expect@30');
  const [, snippet] = /## Other runners[^]*?```ts\n([^]*?)```/.exec(readFileSync(`${root}docs/setup.md`, 'utf8'));
  const uses =
    "await expect(() => 1).toEventually(1);\n// @ts-expect-error\nawait expect(() => 1).toEventually('one');";
  project.write('snippet/wait.test.ts', snippet + uses);
  compile(project, 'snippet');
});
