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
test('waits', async () => {
  // The runner's own first assertion, and what it has yet to send to its main process, are no part of a wait.
  expect(() => expect(1).toBe(2)).toThrow();
  await new Promise((resolve) => setTimeout(resolve, 20));
  let calls = 0;
  const start = performance.now();
  await ${call};
  const took = performance.now() - start;
  appendFileSync('times-${index}', took + ' ');
});`;
}

/** For each wait: its name, and in each runner its median milliseconds as the first wait of a test file. */
export function measureFirstWait() {
  const projects = Object.entries(RUNNERS).map(([runner, { command, configure }]) => {
    const project = Project.linked();
    configure(project, ['expect-eventually/setup']);
    for (const [index, wait] of Object.values(WAITS).entries()) {
      for (let i = 0; i < FILES; i++) project.write(`${i}-${index}.test.js`, testFile(runner, wait, index));
    }
    project.check('node', command);
    return project;
  });
  return Object.keys(WAITS).map((wait, index) => [
    wait,
    ...projects.map((project) => median(project.read(`times-${index}`).trim().split(' ').map(Number))),
  ]);
}
