import { Project } from '../test/outside/project.js';
import { RUNNERS } from './setup-cost.js';
import { median } from './statistics.js';

const TESTS = `
const { Agent, get } = require('node:http');
const { performance } = require('node:perf_hooks');
const mocks = typeof vi === 'undefined' ? jest : vi;
const now = performance.now.bind(performance);

test.each([1, 2, 3, 4, 5])('round %d', async () => {
  const stub = await startHttpStub();
  stub.expectOnce('GET', '/');
  const agent = new Agent({ keepAlive: true });
  // A client of its own may keep its idle socket referenced, as Node's agent does not.
  await new Promise((done) => get(stub.url, { agent }, (response) => response.resume().on('close', done)));
  for (const socket of Object.values(agent.freeSockets).flat()) socket.ref();
  mocks.useFakeTimers();
  const start = now();
  await stub.verify({ duration: '1m', fakeTimers: 'jump' });
  require('fs').appendFileSync('times', now() - start + '\\n');
  mocks.useRealTimers();
});`;

const IMPORTS = {
  Jest: "const { startHttpStub } = require('expect-eventually/http');",
  Vitest: "import { startHttpStub } from 'expect-eventually/http';",
};

/** For each runner, the real milliseconds of a passing `verify` of a fake minute, beside a connection that is kept alive. */
export function measureFakeMinute() {
  const project = Project.linked();
  return Object.entries(RUNNERS).map(([runner, { command, configure }]) => {
    configure(project, ['expect-eventually/setup']);
    project.write('verify.test.js', IMPORTS[runner] + TESTS);
    project.write('times', '');
    project.check('node', command);
    return [runner, median(project.read('times').trim().split('\n').map(Number))];
  });
}
