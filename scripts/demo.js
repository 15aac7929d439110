// Runs the examples under both runners, then the reporter, the slowdown, and one test that fails on purpose.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const JEST = ['node_modules/jest/bin/jest.js', '--config', 'examples/jest.config.js'];
const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--root', 'examples'];

function show(title, args, expectedStatus, variables = {}) {
  console.log(`\n=== ${title} ===\n`);
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, ...variables } });
  if (expectedStatus !== 'any' && status !== expectedStatus) process.exit(1);
}

show('The examples under Jest', [...JEST, '--verbose'], 0);
show('The examples under Vitest', [...VITEST, '--reporter=verbose'], 0);
const reporters = [
  '--reporters=default',
  `--reporters=${createRequire(import.meta.url).resolve('expect-eventually/reporter')}`,
];
show('The reporter names a close call', [...JEST, '--testMatch', '**/close-call.demo.ts', ...reporters], 0);
const race = (name) => [...JEST, '--testMatch', '**/race.demo.ts', '--testNamePattern', name, '--verbose'];
const slowly = { EVENTUALLY_SLOWDOWN: '20' };
show('A racy test passes, unless this machine is busy', race('racy'), 'any');
show('With EVENTUALLY_SLOWDOWN=20 it fails', race('racy'), 1, slowly);
show('Its mend passes with the slowdown', race('mended'), 0, slowly);
show('A failure, on purpose', [...JEST, '--testMatch', '**/failure.demo.ts'], 1);
console.log('\nThe examples passed under both runners, and the two failures above were meant.');
