import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { compile, writeTypes } from './compiler.js';
import { Project, root } from './project.js';

const project = Project.linked();

for (const runner of ['@jest/globals', 'vitest']) {
  test(`the types accept right uses and reject wrong ones with ${runner}`, () => {
    writeTypes(project, runner);
    compile(project, 'types');
  });
}

test('a type error ends by naming what is wrong', () => {
  const mistakes = {
    "like({ type: 'saved', id: 'one' })": /Type 'string' is not assignable to type 'number'/,
    "like({ type: 'saved', idd: 1 })": /Type '"idd"' is not assignable/,
    "{ type: 'saved' }": /Property 'id' is missing .* 'WholeObjectWithoutLike<Saved>'/,
  };
  project.write(
    'mistakes/use.ts',
    `import { assertReceive, createMailbox, like } from 'expect-eventually';
    interface Saved { type: 'saved'; id: number }
    const events = createMailbox<Saved | { type: 'failed'; id: number; reason: string }>();
    ${Object.keys(mistakes).map((pattern) => `assertReceive(events, ${pattern})`)};`,
  );
  assert.throws(
    () => compile(project, 'mistakes', { lib: ['esnext'] }),
    ({ message }) => {
      const lastLines = message.match(/^ +\S.*(?=\n(\S|\n|$))/gm);
      Object.values(mistakes).forEach((text, i) => assert.match(lastLines[i], text));
      return true;
    },
  );
});

test('the docs list every exported type', () => {
  const page = readFileSync(`${root}docs/typescript.md`, 'utf8');
  const lists = readFileSync(`${root}src/index.ts`, 'utf8').match(/(?<=export type {)[^}]*/g);
  const missing = lists
    .join()
    .match(/\w+/g)
    .filter((name) => !new RegExp(`\`${name}\\b`).test(page));
  assert.deepEqual(missing, []);
});

test('the code samples in the docs, and the examples, compile', () => {
  const pages = ['README.md', ...readdirSync(`${root}docs`).map((name) => `docs/${name}`)];
  for (const page of pages) {
    const samples = [...readFileSync(root + page, 'utf8').matchAll(/^```[jt]s\n([^]*?)^```/gm)];
    samples.forEach(([, code], i) => project.write(`samples/${page}.${i + 1}.ts`, `${code}\nexport {};`));
  }
  assert.ok(readdirSync(project.path('samples/docs')).length > 0);
  cpSync(`${root}examples`, project.path('samples/examples'), { recursive: true });
  cpSync(new URL('fixtures/docs-context.d.ts', import.meta.url), project.path('samples/context.d.ts'));
  const types = ['node', 'vitest/globals', 'expect-eventually/vitest', '@testing-library/jest-dom/vitest'];
  compile(project, 'samples', { types, lib: ['esnext'] });
});
