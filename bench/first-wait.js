import { Project } from '../test/outside/project.js';
import { RUNNERS } from './setup-cost.js';
import { median } from './statistics.js';

const FILES = 21;

/** For each wait: the names that its file imports, and its call. */
const WAITS = {
  '`assertEventually`': ['assertEventually', 'assertEventually(() => expect(++calls).toBe(2))'],
  '`toEventually`': ['like', 'expect(() => ++calls).toEventually(2)'],
  '`toEventually`, with no import': ['', 'expect(() => ++calls).toEventually(2)'],
};

function testFile(runner, [names, call], index) {
  const load = (what, from) =>
    runner === 'Jest' ? `const { ${what} } = require('${from}');` : `import { ${what} } from '${from}';`;
  return `${load('appendFileSync', 'node:fs')}
${names && load(names, 'expect-eventually')}
test('waits twice', async () => {
  // The runner's own first assertion, and what it has yet to send to its main process, are no part of a wait.
  expect(() => expect(1).toBe(2)).toThrow();
  await new Promise((resolve) => setTimeout(resolve, 20));
  const times = [];
  for (let calls = 0; times.length < 2; calls = 0) {
    const start = performance.now();
    await ${call};
    times.push(performance.now() - start);
  }
  appendFileSync('times-${index}', JSON.stringify(times) + '\\n');
});`;
}

/** The median milliseconds of the first and the second wait of a test file. Each passes at its second attempt. */
export function measureFirstWait() {
  return Object.entries(RUNNERS).flatMap(([runner, { command, configure }]) => {
    const project = Project.linked();
    configure(project, ['expect-eventually/setup']);
    for (const [index, wait] of Object.values(WAITS).entries()) {
      for (let i = 0; i < FILES; i++) project.write(`${i}-${index}.test.js`, testFile(runner, wait, index));
    }
    project.check('node', command);
    return Object.keys(WAITS).map((wait, index) => {
      const files = project
        .read(`times-${index}`)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      return { runner, wait, times: [0, 1].map((nth) => median(files.map((times) => times[nth]))) };
    });
  });
}
