// An example that cannot fail teaches a test that cannot fail. So each is run with its subject broken.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Project, root } from './project.js';

/** For each example: a text of its subject, what takes its place, and what the failure must say. */
// prettier-ignore
const BREAKAGES = {
  'background-job': [["job.status = 'done';", '', /"running"/]],
  'child-process': [["green('listening')", 'green(port)', /port is not defined[^]*exit code 1/]],
  'database-row': [['sum + price, 0', 'sum * price, 1', /to deeply equal/]],
  'event-stream': [
    ['${price}\\n\\n', '${price}\\n', /no pattern can take/],
    ['${price}\\n\\n', '${price}', /A line has not ended/],
  ],
  'exactly-once': [
    ['charged.add(order.id);', '', /Surplus/],
    ['charged.add(order.id);', 'charged.add(order.id); setTimeout(() => fetch(`${paymentService}/charges`, { method: "POST", body: JSON.stringify(order) }).catch(() => {}), 1500);', /Surplus/],
  ],
  'fake-timers': [["'done'), retryAfter)", "'done'), 3 * retryAfter)", /A fake timer is due at 3m/]],
  'file-watcher': [["file?.endsWith('.ts')", 'file', /should never match/]],
  'fire-and-forget': [['{ user });', '{});', /user/]],
  'monitored-task': [['key.length', 'key.no.length', /TypeError/]],
  msw: [['"type":"click"', '"type":"hover"', /hover/]],
  never: [['if (isSubscribed) send', 'send', /should never match/]],
  nock: [['"type":"click"', '"type":"hover"', /hover/]],
  'outside-service': [["{ method: 'POST', body })", "{ method: 'POST', body: '{}' })", /tea/]],
  page: [["setStep('saved')", "setStep('saving')", /to be null[^]*The page:/]],
  queue: [
    ["else this.emit", 'this.emit', /no pattern can take[^]*"failed"/],
    ['await work(10);', "this.emit('job', { type: 'started', file });", /no pattern can take[^]*"started"/],
  ],
  search: [
    ['run(query), 300', 'run(query), 3', /no pattern can take[^]*"a"/],
    ['run(query), 300', 'run(query), 200', /should not pass before 300ms, but did after 200ms/],
    ['clearTimeout(timer);', '', /no pattern can take[^]*"a"/],
    ['if (id === latest) ', '', /should hold[^]*alan/],
  ],
  'server-queue': [
    ['tries < 3', 'tries < 4', /Surplus/],
    ['backOff * 2', 'backOff * 20', /timed out after 2.5s/],
  ],
  shutdown: [['clearInterval(timer)', 'timer', /should never match, but did after 2s/]],
  'slow-service': [['post().catch(post)', 'post()', /POST \/charges: expected exactly 1 request, got 0/]],
  spy: [['clearTimeout(timer);', '', /is past 1 call/]],
  'web-socket': [["send({ type: 'welcome' });", "client.close(1011, 'backend down');", /emitted "close" with 1011/]],
  webhook: [
    ['[500, 1000]', '[0, 0]', /should not pass before 500ms/],
    ['[500, 1000]', '[500, 500]', /should not pass before 1s, but did after 500ms/],
    ['PAUSES[tries]', 'PAUSES[tries] ?? 30_000', /Surplus/],
    ['status >= 500', 'status >= 400', /Surplus/],
    ['status >= 500', 'status !== 400', /Surplus/],
  ],
};

test('every example has a breakage', () => {
  const names = readdirSync(`${root}examples`).flatMap((name) => /^(.+)\.test\.ts$/.exec(name)?.[1] ?? []);
  assert.deepEqual(names.sort(), Object.keys(BREAKAGES).sort());
});

test('each example fails, and names the cause, when its subject is broken', () => {
  const project = Project.linked();
  const causes = new Map();
  for (const [name, breakages] of Object.entries(BREAKAGES)) {
    const code = readFileSync(`${root}examples/${name}.test.ts`, 'utf8');
    breakages.forEach(([right, wrong, cause], i) => {
      assert.ok(code.includes(right), `${name} lacks ${right}`);
      project.write(
        `${name}-${i}.test.ts`,
        code.replace(right, () => wrong),
      );
      causes.set(project.path(`${name}-${i}.test.ts`), cause);
    });
  }
  const config = { setupFiles: ['expect-eventually/setup'], globals: true, testTimeout: 30_000, maxWorkers: 4 };
  project.write('vitest.config.mjs', `export default ${JSON.stringify({ test: config })};`);
  project.run('node', [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--pool=threads',
    '--reporter=json',
    '--outputFile=report.json',
  ]);

  const { testResults } = JSON.parse(project.read('report.json'));
  assert.equal(testResults.length, causes.size);
  for (const { name, assertionResults } of testResults) {
    const failures = assertionResults.flatMap(({ failureMessages }) => failureMessages).join('\n');
    assert.match(failures, causes.get(name), `${name} failed with: ${failures}`);
  }
});
