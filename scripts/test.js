// Runs the tests from outside, which spend much of their time waiting, side by side with the others.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const LANES = [['test:jest', 'test:vitest', 'test:examples'], ['test:outside']];
const failed = [];

/** Prints a script's output when it has ended, so that two outputs do not mix. */
async function run(script) {
  const child = spawn(`npm run ${script} 2>&1`, { shell: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);
  process.stdout.write(Buffer.concat(output));
  if (status !== 0) failed.push(script);
}

await Promise.all(
  LANES.map(async (scripts) => {
    for (const script of scripts) await run(script);
  }),
);

if (failed.length > 0) {
  console.error(`\nFailed: ${failed.join(', ')}`);
  process.exitCode = 1;
}
