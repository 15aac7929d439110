import { writeFileSync } from 'node:fs';
import { afterAll } from 'vitest';

/** An object for the figures of a `.measure.js` file, which run.js reads when the file has ended. */
export function collectResults() {
  const results = {};
  afterAll(() => writeFileSync(process.env.BENCH_RESULTS, JSON.stringify(results)));
  return results;
}
