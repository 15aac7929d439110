// Compiles the type fixtures against a runner's types.
import { readFileSync } from 'node:fs';

const SPY = 'fn((path: string, size: number) => path.length + size)';
const CUSTOM = 'toBeWithin(low: number, high: number): void';

/** For each source of types, the module that gives the fixture its `expect`, spies and a custom matcher. */
const RUNNERS = {
  '@types/jest': `/// <reference types="jest" />
    import 'expect-eventually/jest';
    declare global { namespace jest { interface Matchers<R, T = {}> { ${CUSTOM} } } }
    const runnerExpect = expect;
    export { runnerExpect as expect };
    export const spy = jest.${SPY};
    export const spyOn: typeof jest.spyOn = jest.spyOn;`,
  '@jest/globals': `import 'expect-eventually/jest';
    import { jest } from '@jest/globals';
    export { expect } from '@jest/globals';
    declare module 'expect' { interface Matchers<R> { ${CUSTOM} } }
    export const spy: jest.Mock<(path: string, size: number) => number> = jest.fn();
    export const spyOn: typeof jest.spyOn = jest.spyOn;`,
  vitest: `import 'expect-eventually/vitest';
    import { vi } from 'vitest';
    export { expect } from 'vitest';
    declare module 'vitest' { interface Assertion { ${CUSTOM} } }
    export const spy = vi.${SPY};
    export const spyOn: typeof vi.spyOn = vi.spyOn;`,
};

export function compile(project, folder, { compiler = 'typescript', type = 'module', ...options } = {}) {
  const defaults = { strict: true, noEmit: true, skipLibCheck: true, target: 'esnext', module: 'nodenext' };
  project.write(`${folder}/package.json`, JSON.stringify({ type }));
  project.write(
    `${folder}/tsconfig.json`,
    JSON.stringify({ compilerOptions: { ...defaults, types: ['node'], ...options } }),
  );
  project.check('node', [`node_modules/${compiler}/bin/tsc`, '--project', folder]);
}

/** Writes the fixtures of right and wrong uses into the folder `types`. */
export function writeTypes(project, runner) {
  project.write('types/runner.ts', RUNNERS[runner]);
  for (const name of ['types.ts', 'helpers.ts']) {
    project.write(`types/${name}`, readFileSync(new URL(`fixtures/${name}`, import.meta.url)));
  }
}

/** Compiles those fixtures, and then the declarations that the compiler writes for them. */
export function checkTypes(project, runner, options) {
  writeTypes(project, runner);
  const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: '.', outDir: '../emitted' };
  compile(project, 'types', { ...emit, ...options });
  // What the compiler wrote must compile too: as a source, since `skipLibCheck` passes over declarations.
  project.write('published/helpers.ts', project.read('emitted/helpers.d.ts'));
  project.write('published/runner.ts', RUNNERS[runner]);
  compile(project, 'published', options);
}

/** Checks each place that docs/setup.md gives for the types line, beside a file of ambient declarations. */
export function checkTypesLine(project, runner, options) {
  const entry = `expect-eventually/${runner === 'vitest' ? 'vitest' : 'jest'}`;
  const source = runner === '@types/jest' ? '/// <reference types="jest" />' : `import { expect } from '${runner}';`;
  for (const { types = [], own = '', top = '' } of [
    { types: [entry] },
    { own: `import '${entry}';` },
    { top: `/// <reference types="${entry}" />` },
  ]) {
    project.write('line/own.d.ts', own);
    project.write('line/ambient.d.ts', `${top}\ndeclare module '*.svg';\ndeclare const VERSION: string;`);
    project.write(
      'line/use.ts',
      `${source}\nimport logo from './logo.svg';\nexpect(() => VERSION).toEventually(logo);`,
    );
    compile(project, 'line', { types, ...options });
  }
}
