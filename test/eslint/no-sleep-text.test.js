// The code that a suggestion of no-sleep writes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Linter } from 'eslint';
import plugin from 'expect-eventually/eslint';
import { rewritten } from './sleep-cases.js';
import { check, inTest } from './tester.js';

const lines = (...all) => all.join('\n');
const NAMES = 'assertEventually, assertConsistently';
const IMPORT = "import { WAIT } from 'expect-eventually';";
const REQUIRE = "const { WAIT } = require('expect-eventually');";
const BEFORE = inTest('await sleep(50); expect(job.rows).toBe(2);');
const after = (name) => inTest(`await ${name}(() => { expect(job.rows).toBe(2); }OPTIONS);`);
const language = 'TypeScript';

/** The top of a file before and after the suggestion, and the name that the wait then has. */
const imports = (top, newTop, { name = 'WAIT', ...rest } = {}) =>
  rewritten(top ? lines(top, BEFORE) : BEFORE, lines(newTop, after(name)), rest);
const appends = (top, line, rest) => imports(top, lines(top, line), rest);
const reuses = (top, name) => imports(top, top, { name });

check('the import', 'no-sleep', {
  invalid: [
    imports('', IMPORT),
    imports('', REQUIRE, { filename: 'a.test.cjs', language: 'JavaScript' }),
    imports('', REQUIRE, { languageOptions: { sourceType: 'commonjs' }, language: 'JavaScript' }),
    appends("import a from 'a';\nimport 'b'; // for its effect", IMPORT),
    appends('import a from "a";', IMPORT.replaceAll("'", '"')),
    appends("const a = require('a');", REQUIRE),
    appends("'use strict';", REQUIRE),
    appends("'use strict';\nconst { b } = require('a').c;", REQUIRE),
    appends('/** @jest-environment jsdom */', IMPORT),
    appends('// @vitest-environment jsdom', IMPORT),
    appends('#!/usr/bin/env node', IMPORT),
    imports('// About this test.', lines(IMPORT, '// About this test.')),
    imports("import { like } from 'expect-eventually';", "import { like, WAIT } from 'expect-eventually';"),
    imports(
      "const { like, ...rest } = require('expect-eventually');",
      "const { like, WAIT, ...rest } = require('expect-eventually');",
    ),
    appends("import type { Mailbox } from 'expect-eventually';", IMPORT, { language }),
    appends("import type * as types from 'expect-eventually';", IMPORT, { language }),
    appends("import 'expect-eventually/setup';", IMPORT),
    reuses("import * as waits from 'expect-eventually';", 'waits.WAIT'),
    reuses("const waits = require('expect-eventually');", 'waits.WAIT'),
    reuses(
      "import { assertEventually as assertEventually1, assertConsistently as assertConsistently1 } from 'expect-eventually';",
      'WAIT1',
    ),
    appends(`import { ${NAMES} } from './support.js';`, "import { WAIT as WAIT2 } from 'expect-eventually';", {
      name: 'WAIT2',
    }),
    appends(`const { ${NAMES} } = require('./support.js');`, "const { WAIT: WAIT2 } = require('expect-eventually');", {
      name: 'WAIT2',
    }),
    rewritten(
      lines(`import { ${NAMES} } from 'expect-eventually';`, `describe('a', (${NAMES}) => { ${BEFORE} });`),
      lines(
        `import { ${NAMES}, WAIT as WAIT2 } from 'expect-eventually';`,
        `describe('a', (${NAMES}) => { ${after('WAIT2')} });`,
      ),
    ),
  ],
});

const file = (...body) =>
  lines(`import { ${NAMES} } from 'expect-eventually';`, "test('a', async () => {", ...body, '});');
const PLAIN = [
  file('  await sleep(50);', '', '  expect(job.rows).toBe(2);', '', '  expect(job.id).toBe(1);'),
  file('  await WAIT(() => {', '    expect(job.rows).toBe(2);', '', '    expect(job.id).toBe(1);', '  }OPTIONS);'),
];

check('the layout', 'no-sleep', {
  invalid: [
    rewritten(...PLAIN),
    rewritten(...PLAIN.map((text) => text.replaceAll('\n', '\r\n'))),
    rewritten(...PLAIN.map((text) => text.replaceAll('  ', '\t'))),
    rewritten(
      file('  // 1', '  await sleep(/* 2 */ 50); // 3', '  // 4', '  expect(job.rows /* 5 */).toBe(2); // 6', '  // 7'),
      file(
        '  // 1',
        '  /* 2 */',
        '  await WAIT(() => { // 3',
        '    // 4',
        '    expect(job.rows /* 5 */).toBe(2); // 6',
        '  }OPTIONS);',
        '  // 7',
      ),
    ),
    rewritten(
      file('  await sleep(50);', '  expect(job.log).toBe(`a', '  b`);'),
      file('  await WAIT(() => {', '    expect(job.log).toBe(`a', '  b`);', '  }OPTIONS);'),
    ),
    rewritten(
      file('  await sleep(50)', '  expect(job.rows).toBe(2)', '  ;[a, b] = [b, a]'),
      file('  await WAIT(() => {', '    expect(job.rows).toBe(2)', '  }OPTIONS)', '  ;[a, b] = [b, a]'),
    ),
  ],
});

test('a suggestion parses and keeps the statements apart, however lines and semicolons are mixed', () => {
  const linter = new Linter();
  const lint = (code) => linter.verify(code, plugin.configs.recommended);
  const countStatements = () => {
    const { body } = linter.getSourceCode().ast;
    const steps = body.at(-1).expression.arguments[1].body.body;
    return [body, steps].map((list) => list.filter(({ type }) => type !== 'EmptyStatement').length);
  };
  const gaps = ['; ', '\n', ';\n', '\n;', ' // a\n', '; /* a */ '];
  const eachGap = (...statements) => statements.flatMap((statement) => gaps.map((gap) => statement + gap));
  const tops = eachGap("const a = require('a')", "import a from 'a'", "'use strict'");
  const checks = [
    ...eachGap('expect(a).toBe(1)', 'assert(a)').map((check) => `${check}finish()`),
    ...['assert(a);\n', 'if (a) { assert(a) } ', 'if (a) { assert(a) }\n'].map((check) => `${check}[a].pop()`),
  ];
  const bodies = eachGap('await sleep(5)').flatMap((sleep) => checks.map((check) => sleep + check));
  const files = [
    ...bodies.map((body) => `test('a', async () => { ${body} })`),
    ...[...tops.map((top) => `${top}test`), "require('a');\n(test)"].flatMap((start) =>
      eachGap('await sleep(5)').map((sleep) => `${start}('a', async () => { ${sleep}assert(a) })`),
    ),
  ];
  for (const code of files) {
    const [{ suggestions }] = lint(code);
    const [top, steps] = countStatements();
    const { range, text } = suggestions[0].fix;
    const output = code.slice(0, range[0]) + text + code.slice(range[1]);
    assert.deepEqual(lint(output), [], output);
    assert.deepEqual(countStatements(), [top + 1, steps - 1], output);
  }
});
