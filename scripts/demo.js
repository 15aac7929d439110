// Runs the examples under both runners, then the reporter, and then one test that fails on purpose.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const JEST = ['node_modules/jest/bin/jest.js', '--config', 'examples/jest.config.js'];
const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--root', 'examples'];

function show(title, args, expectedStatus) {
  console.log(`\n=== ${title} ===\n`);
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
  if (status !== expectedStatus) process.exit(1);
}

show('The examples under Jest', [...JEST, '--verbose'], 0);
show('The examples under Vitest', [...VITEST, '--reporter=verbose'], 0);
const reporters = [
  '--reporters=default',
  `--reporters=${createRequire(import.meta.url).resolve('expect-eventually/reporter')}`,
];
show('The reporter names a close call', [...JEST, '--testMatch', '**/close-call.demo.ts', ...reporters], 0);
show('A failure, on purpose', [...JEST, '--testMatch', '**/failure.demo.ts'], 1);
console.log('\nThe examples passed under both runners, and the last test failed as it was meant to.');
