// What each fixture's tests must come to. A test that is not listed here must pass.
import assert from 'node:assert/strict';
import { fixture, jest } from './runners.js';

const forgotten = (name) => [new RegExp(`${name} was not awaited: it was still waiting when its test ended`)];
const doesNotFit = [/The test's own timeout of 500ms ended this wait: its window of 10s does not fit/];
const cutShort = [/The test's own timeout of 500ms ended this wait, which had/];

/** For each test that fails, a pattern for each of its errors. */
export const FAILURES = {
  'a failure tells its story': [/import: gave up[^]*- +"status": "done"[^]*×2 +{"status": "queued"}\n.*×3 +{"status"/],
  "a block's failure has the diff": [/\n +"id": Any<Number>,\n *- +"size": "large",\n *\+ +"size": "small"/],
  'awkward values reach the reporter': [/\[Circular][^]*1n/],
  'misuse names the line': [/Unknown option "timout"/],
  'a long wait in a short test': [/- +"phase": "done"[^]*The test's own timeout of 1s ended this wait, which had 10s/],
  'a long wait in a short concurrent test': [/- +"phase": "done"[^]*The test's own timeout of 1s/],
  'a .not that does not fit': doesNotFit,
  'a refutation that does not fit': doesNotFit,
  'a window that does not fit': doesNotFit,
  'a tryWait that is cut short': cutShort,
  'a busy fake clock in a short test': cutShort,
  'a long wait in a short hook': [/"starting"[^]*The hook's own timeout of 1s ended this wait/],
  'a forgotten wait in aroundEach': forgotten('waitUntil'),
  'an unmet stub of aroundEach, on a retry': [/POST \/emails: expected/, /POST \/emails: expected/],
  'a forgotten function': forgotten('assertEventually'),
  'a forgotten matcher': forgotten('toEventually'),
  'a forgotten expectEventually': forgotten('toBe'),
  'a forgotten receive': forgotten('assertReceive'),
  'a forgotten exact receive, which has its messages': forgotten('assertReceiveAll'),
  'a forgotten verify, whose routes are met': forgotten('verify'),
  'a forgotten helper': forgotten('waitUntil'),
  'a forgotten wait in a concurrent test that takes done': forgotten('waitUntil'),
  'a forgotten wait in a concurrent test': forgotten('waitUntil'),
  'a forgotten wait beside concurrent tests': forgotten('waitUntil'),
  'a forgotten helper in a concurrent test': forgotten('waitUntil'),
  'a forgotten wait that passes before its test ends': [/waitUntil was not awaited: it happened to pass/],
  'a forgotten matcher that passes at once': [/toEventually was not awaited: it happened to pass/],
  'a forgotten receive that passes at once': [/assertReceiveAll was not awaited: it happened to pass/],
  'a forgotten wait on a page that passes at once': [/assertEventually was not awaited/],
  'a DOMException that was not retried': [/did not retry .*retryOn: DOMException/],
  'a forgotten wait that fails before its test ends': [/waitUntil: timed out/],
  'a test that has failed already': [/its own error/],
  'a wrong count': [/three assertions to be called but received one|assertions to be 3, but got 1/],
  'a snapshot in a block': [/A snapshot cannot be retried/],
  'a soft assertion that never passes': [/assertEventually: gave up/],
  'a soft waiting matcher': [/toEventually: gave up/, /the test went on/],
  'a swallowed assertion': [/\/right/],
  'a swallowed assertion that comes after the receive': [/\/right/],
  'an unexpected request': [/Unexpected request: GET \/surprise/],
  'a forbidden request that comes after the body of its test': [/Surplus request: GET \/charges/],
  'a request that is repeated after the body of its test': [/Surplus request: GET \/hook/],
  'a forbidden request that verify sees': [/Surplus request: GET \/charges/],
  'a retry that waits on a fake timer': [/Surplus request: GET \/hook/],
  'an unmet route of an earlier setup file': [/POST \/emails: expected/],
  'a request that never comes': [/POST \/emails: expected at least 1 request, got 0/],
  'an unmet stub of a fixture, on a retry': [/POST \/emails: expected/, /POST \/emails: expected/],
  'an unmet stub of a fixture, in a concurrent test': [/POST \/emails: expected/],
  'an error with a code that was not retried': [
    /fetch failed\s+waitUntil at line 8 .* did not retry .*retryOn: 'ECONNREFUSED'/,
  ],
  'an error of a class that was not retried': [/toEventually .*did not retry .*retryOn: SyntaxError/],
};

export const ALL_FIXTURES = [
  'basics',
  'deadline',
  'hooks',
  'missing-await',
  'stopped',
  'concurrent',
  'counting',
  'snapshots-and-soft',
  'callbacks',
  'http',
  'not-retried',
];

/** These compare us with the runner's own matchers, so once for each version is enough. */
export const AGREEMENT = ['equality', 'not-yet'];

/** The line that a test's first error must point at, if the fixture marks one. */
function blamedLine(name, title) {
  const lines = fixture(name).split('\n');
  const start = lines.findIndex((line) => line.includes(`${title}', `) || line.includes(`${title}", `));
  const offset = lines.slice(start + 1).findIndex((line) => /\/\/ blamed$|^\s*test[.(]/.test(line));
  return lines[start + 1 + offset].endsWith('// blamed') ? start + offset + 2 : undefined;
}

/** The entries of `FAILURES` that a fixture has a test for. What only Vitest can run comes last in a fixture. */
export function failuresIn(name, runner) {
  const source = runner === jest ? fixture(name).split('\nif (isVitest) {')[0] : fixture(name);
  return Object.keys(FAILURES).filter((title) => [`'${title}'`, `"${title}"`].some((text) => source.includes(text)));
}

/** Both files have waits of an hour, so the run ends only if those are stopped. */
export function checkFileEnd(runner, project) {
  const { status, output } = runner(project, { fixtures: ['file-end', 'file-end-skipped'] });
  assert.equal(status, 1, output);
  for (const name of ['waitUntil', 'waitForValue']) {
    assert.match(output, new RegExp(`${name} was not awaited: it was still waiting when its file ended`));
  }
  assert.match(output, /Test (Suites:|Files) +1 failed[, |]+1 passed/);
  assert.doesNotMatch(output, /Unhandled|did not exit|failed to exit/);
}

/** Routes that belong to no test fail their file. */
export function checkStubsOfFile(runner, project) {
  const { status, output, files } = runner(project, { fixtures: ['http-unverified'] });
  assert.equal(status, 1, output);
  for (const test of files.get('http-unverified')) assert.deepEqual(test.errors, [], output);
  for (const path of ['closed', 'left-open']) assert.match(output, new RegExp(`POST /${path}: expected`));
  assert.match(output, /Unexpected request: GET \/in-a-hook/);
  assert.doesNotMatch(output, /\/met: expected|Unhandled|did not exit|failed to exit/);
}

/** A stub that serves every test, with a route from the `beforeEach` of a setup file that comes before ours. */
export function checkEarlierSetup(project) {
  project.write(
    'earlier.cjs',
    `const { startHttpStub } = require('expect-eventually/http');
    let stub;
    beforeAll(async () => void (stub = await startHttpStub()));
    beforeEach(() => void stub.expect('POST', '/emails'));
    afterAll(() => stub.close());`,
  );
  const config = { setupFilesAfterEnv: ['./earlier.cjs', 'expect-eventually/setup'] };
  checkVerdicts(jest, project, { fixtures: ['earlier-setup'], config });
}

/**
 * Runs fixtures, checks their every test, and returns the output.
 * `unowned` names tests that pass where the runner does not tell tests apart. `failures` replaces entries of `FAILURES`.
 */
export function checkVerdicts(runner, project, { fixtures = ALL_FIXTURES, unowned = [], failures = {}, ...options }) {
  const { files, output } = runner(project, { fixtures, ...options });
  assert.deepEqual([...files.keys()].sort(), fixtures.toSorted(), output);
  assert.doesNotMatch(output, /Unhandled|did not exit|failed to exit|failed to run|open handle/i);
  // A route of a test that cannot be told apart fails its file instead.
  const hasUnownedStub = [...files.values()].flat().some(({ title }) => unowned.includes(title) && /stub/.test(title));
  if (hasUnownedStub) assert.match(output, /Failed Suites[^]*its file ends: .*POST \/emails: expected/);
  else assert.doesNotMatch(output, /Failed Suites/i);
  for (const [name, tests] of files) {
    assert.ok(tests.length > 0, `${name} ran no test\n${output}`);
    for (const title of failuresIn(name, runner)) {
      assert.ok(
        tests.some((test) => test.title === title),
        `${name}: "${title}" did not run\n${output}`,
      );
    }
    for (const { title, status, errors } of tests) {
      const expected = (!unowned.includes(title) && (failures[title] ?? FAILURES[title])) || [];
      const verdict = title === 'a test that skips itself' ? 'skipped' : expected.length > 0 ? 'failed' : 'passed';
      const story = `${name}: ${title}\n${errors.join('\n')}`;
      assert.deepEqual([status, errors.length], [verdict, expected.length], story);
      expected.forEach((pattern, i) => assert.match(errors[i], pattern, story));
      const line = expected.length > 0 && blamedLine(name, title);
      if (line) assert.equal(Number(/\.test\.[jt]s[^:]*:(\d+)/.exec(errors[0])?.[1]), line, story);
    }
  }
  return output;
}
