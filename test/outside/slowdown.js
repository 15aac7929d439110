// Checks of EVENTUALLY_SLOWDOWN, which test/compat also makes on other runners and Nodes.
import assert from 'node:assert/strict';
import { fixture, jest } from './runners.js';

const NOTE = /ran with EVENTUALLY_SLOWDOWN=20,.*docs\/slowdown\.md/;

export const slowedBy = (factor, more) => ({ NO_COLOR: '1', EVENTUALLY_SLOWDOWN: String(factor), ...more });

/** The rows that the fixture's comments call for, by the title of their test. */
function firstRows() {
  const rows = new Map();
  let title;
  fixture('slowdown')
    .split('\n')
    .forEach((line, index) => {
      title = /test\('(.*?)'/.exec(line)?.[1] ?? title;
      const row = line.split('// first row: ')[1];
      if (row) rows.set(title, row.replace('HERE', `slowdown.test.js:${index + 1}`));
    });
  return rows;
}

/** Each test of the fixture gives the verdict that its title names, and each failure tells of the slowdown once. */
export function checkSlowdown(runner, project, options) {
  const { files, output } = runner(project, { fixtures: ['slowdown'], variables: slowedBy(20), ...options });
  const tests = [...files.values()].flat();
  const expected = firstRows();
  assert.ok([...files.values()].every(({ length }) => length > 0) && tests.length > 30, output);
  for (const { title, status, errors } of tests) {
    assert.equal(status, title.startsWith('fails') ? 'failed' : 'passed', `${title}\n${errors.join('\n')}`);
    const notes = errors.filter((error) => NOTE.test(error));
    assert.equal(notes.length, Number(title.startsWith('fails:')), `${title}\n${errors.join('\n')}`);
    if (!expected.has(title)) continue;
    const [, rows = ''] = /Timers that overtook pending work:\n((?: {2}\d.*\n?)+)/.exec(notes[0]) ?? [];
    assert.ok(rows.replaceAll('.test.ts', '.test.js').startsWith(`  ${expected.get(title)}`), `${title}\n${notes[0]}`);
    assert.ok(rows.trim().split('\n').length <= 5, rows);
    const others = [...expected].filter(([other]) => other !== title);
    assert.ok(!others.some(([, row]) => rows.includes(row)), `${title} lists another test's timer\n${rows}`);
  }
}

/** Random programs run in the very order that Node gives them. */
export function checkOrder(project, factors) {
  const ordersAt = (factor) => {
    const variables = slowedBy(factor, { UV_THREADPOOL_SIZE: '1' });
    // The default reporter has a timer of its own, which would take part in the programs.
    const flags = ['--reporters=summary'];
    const { status, output } = jest(project, { fixtures: ['slowdown-order'], variables, flags });
    assert.equal(status, 0, output);
    return JSON.parse(project.read('orders.json'));
  };
  const inNode = ordersAt('');
  assert.ok(inNode.length > 0 && inNode.every((order) => order.length > 30));
  for (const factor of factors) assert.deepEqual(ordersAt(factor), inNode, `at a factor of ${factor}`);
}
