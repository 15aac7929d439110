// The code that a suggestion of no-sleep writes.
import { rewritten } from './sleep-cases.js';
import { check, inTest } from './tester.js';

const lines = (...all) => all.join('\n');
const IMPORT = "import { assertEventually } from 'expect-eventually';";
const REQUIRE = "const { assertEventually } = require('expect-eventually');";
const BEFORE = inTest('await sleep(50); expect(job.rows).toBe(2);');
const after = (name) => inTest(`await ${name}(() => { expect(job.rows).toBe(2); });`);
const language = 'TypeScript';

/** The top of a file before and after the suggestion, and the name that the wait then has. */
const imports = (top, newTop, { name = 'assertEventually', ...rest } = {}) =>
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
    imports("import { like } from 'expect-eventually';", "import { like, assertEventually } from 'expect-eventually';"),
    imports(
      "const { like, ...rest } = require('expect-eventually');",
      "const { like, assertEventually, ...rest } = require('expect-eventually');",
    ),
    appends("import type { Mailbox } from 'expect-eventually';", IMPORT, { language }),
    appends("import type * as types from 'expect-eventually';", IMPORT, { language }),
    appends("import 'expect-eventually/setup';", IMPORT),
    reuses("import { assertEventually as soon } from 'expect-eventually';", 'soon'),
    reuses("import * as waits from 'expect-eventually';", 'waits.assertEventually'),
    reuses("const waits = require('expect-eventually');", 'waits.assertEventually'),
    appends(
      "import { assertEventually } from './support.js';",
      "import { assertEventually as assertEventually2 } from 'expect-eventually';",
      { name: 'assertEventually2' },
    ),
    appends(
      "const assertEventually = require('./support.js');",
      "const { assertEventually: assertEventually2 } = require('expect-eventually');",
      { name: 'assertEventually2' },
    ),
    rewritten(
      lines(IMPORT, `describe('a', (assertEventually) => { ${BEFORE} });`),
      lines(
        "import { assertEventually, assertEventually as assertEventually2 } from 'expect-eventually';",
        `describe('a', (assertEventually) => { ${after('assertEventually2')} });`,
      ),
    ),
  ],
});

const file = (...body) => lines(IMPORT, "test('a', async () => {", ...body, '});');
const PLAIN = [
  file('  await sleep(50);', '', '  expect(job.rows).toBe(2);', '', '  expect(job.id).toBe(1);'),
  file('  await assertEventually(() => {', '    expect(job.rows).toBe(2);', '', '    expect(job.id).toBe(1);', '  });'),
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
        '  await assertEventually(() => { // 3',
        '    // 4',
        '    expect(job.rows /* 5 */).toBe(2); // 6',
        '  });',
        '  // 7',
      ),
    ),
    rewritten(
      file('  await sleep(50);', '  expect(job.log).toBe(`a', '  b`);'),
      file('  await assertEventually(() => {', '    expect(job.log).toBe(`a', '  b`);', '  });'),
    ),
    rewritten(
      file('  await sleep(50)', '  expect(job.rows).toBe(2)', '  ;[a, b] = [b, a]'),
      file('  await assertEventually(() => {', '    expect(job.rows).toBe(2)', '  })', '  ;[a, b] = [b, a]'),
    ),
  ],
});
