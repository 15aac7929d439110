import { Project } from '../test/outside/project.js';
import { median, repeat } from './statistics.js';

export const RUNNERS = {
  Jest: {
    command: ['node_modules/jest/bin/jest.js', '--runInBand'],
    configure: (project, files) => project.write('jest.config.json', JSON.stringify({ setupFilesAfterEnv: files })),
  },
  Vitest: {
    command: ['node_modules/vitest/vitest.mjs', 'run', '--globals', '--maxWorkers=1'],
    configure: (project, setupFiles) =>
      project.write('vitest.config.mjs', `export default ${JSON.stringify({ test: { setupFiles } })};`),
  },
};

/** For each runner, the seconds that 50 one-line test files take without and with the setup file. */
export async function measureSetupCost() {
  const project = Project.linked();
  for (let i = 0; i < 50; i++) project.write(`${i}.test.js`, "test('adds', () => expect(1 + 1).toBe(2));");
  const results = {};
  for (const [name, { command, configure }] of Object.entries(RUNNERS)) {
    const time = (files) => {
      configure(project, files);
      const start = performance.now();
      project.check('node', command);
      return (performance.now() - start) / 1000;
    };
    const without = () => time([]);
    const withSetup = () => time(['expect-eventually/setup']);
    // The first pair only fills the caches.
    const pairs = await repeat(16, (i) => (i % 2 ? [without(), withSetup()] : [withSetup(), without()].reverse()));
    // A machine's speed drifts by more than the cost, so a run is compared only with its neighbour.
    results[name] = median(pairs.slice(1), ([base, ours]) => ours / base);
  }
  return results;
}

/** The kilobytes of heap that Vitest keeps for each file with `isolate: false`, without and with the setup file. */
export function measureSetupMemory() {
  const [files, warmUp] = [200, 50];
  const project = Project.linked();
  const test =
    "test('weighs', () => (gc(), require('fs').appendFileSync('heaps', `${process.memoryUsage().heapUsed} `)));";
  for (let i = 0; i < files; i++) project.write(`${i}.test.js`, test);
  const { command, configure } = RUNNERS.Vitest;
  return [[], ['expect-eventually/setup']].map((setupFiles) => {
    configure(project, setupFiles);
    project.write('heaps', '');
    project.check('node', [...command, '--no-isolate', '--execArgv=--expose-gc']);
    const heaps = project
      .read('heaps')
      .trim()
      .split(' ')
      .slice(warmUp - 1);
    return (heaps.at(-1) - heaps[0]) / (files - warmUp) / 1000;
  });
}
