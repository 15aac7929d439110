import { Project } from '../test/outside/project.js';
import { RUNNERS } from './setup-cost.js';
import { median } from './statistics.js';

const TESTS = `
const work = {
  'A million promises': async () => {
    for (let i = 0; i < 1e6; i++) await i;
  },
  '100,000 timers': () => Promise.all(Array.from({ length: 1e5 }, (_, i) => new Promise((done) => setTimeout(done, i % 10)))),
};
for (const [name, run] of Object.entries(work)) {
  test(name, async () => {
    const start = process.cpuUsage();
    await run();
    const { user, system } = process.cpuUsage(start);
    require('fs').appendFileSync('times', JSON.stringify([name, (user + system) / 1000]) + '\\n');
  }, 60_000);
}`;

/** For each runner and test, its milliseconds of CPU without and with the setup line. */
export function measureTimerCost() {
  const project = Project.linked();
  project.write('cost.test.js', TESTS);
  return Object.entries(RUNNERS).flatMap(([runner, { command, configure }]) => {
    const run = (files) => {
      configure(project, files);
      project.write('times', '');
      project.check('node', command);
      return project
        .read('times')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    };
    const pairs = Array.from({ length: 7 }, () => [run([]), run(['expect-eventually/setup'])]);
    return pairs[0][0].map(([name], index) => [
      `${name} in ${runner}`,
      [0, 1].map((side) => median(pairs.map((pair) => pair[side][index][1]))),
    ]);
  });
}
