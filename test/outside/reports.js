// What the reporter must say of the fixtures "close-waits" and "quick-waits".
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { jest } from './runners.js';

export const REPORTER = 'expect-eventually/reporter';
export const LOW = { threshold: 0.05 };

export function checkSummary(output) {
  assert.equal(output.match(/^Waits: /gm)?.length, 1, output);
  const [total, close, slowest] = output.slice(output.indexOf('Waits: ')).split('\n\n');
  assert.match(total, /^Waits: 1006 in 4 tests, [\d.]+s in all$/);
  const rows = close.split('\n');
  assert.equal(rows.length, 3, close);
  assert.match(
    close,
    /^ {2}\d+% +[\d.]+m?s of 10s +specs.close-waits.test.js:11 {2}is close \\u001b\[2J\\nto its own timeout$/m,
  );
  assert.match(close, /^ {2}\d+% +[\d.]+m?s of [\d.]+s \(the test's timeout\) +\S+:14 {2}is close to the test's$/m);
  assert.match(
    slowest,
    /close-waits.test.js:19 {2}an import > that fails > is never close \(a .not takes its whole timeout\)/,
  );
}

/** Runs both fixtures in two workers, and checks that no file is left. */
export function runWithReporter(runner, project, options, fixtures = ['close-waits', 'quick-waits'], config = {}) {
  const TMPDIR = project.path('tmp');
  mkdirSync(TMPDIR, { recursive: true });
  const reporters = ['default', [REPORTER, options]];
  const result = runner(project, {
    fixtures,
    variables: { NO_COLOR: '1', TMPDIR },
    config: { reporters, maxWorkers: 2, ...config },
    ...(runner === jest && { flags: ['--no-cache'] }),
  });
  assert.deepEqual(
    readdirSync(TMPDIR).filter((name) => name.includes('eventually')),
    [],
  );
  return result;
}
