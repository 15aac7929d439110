// Prints the figures, and with --write also puts them in docs/performance.md and draws its chart.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, type } from 'node:os';
import { format } from 'prettier';
import { Project } from '../test/outside/project.js';
import { drawChart } from './chart.js';
import { measureSetupCost } from './setup-cost.js';

const US = 'toEventually';
const PAGE = 'docs/performance.md';

/** Runs one of the `.measure.js` files, and returns its figures. */
function measureInVitest(name) {
  const BENCH_RESULTS = new Project().path('results.json');
  const args = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--config',
    'bench/vitest.config.js',
    '--reporter=dot',
    `${name}.measure`,
  ];
  execFileSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, BENCH_RESULTS } });
  return JSON.parse(readFileSync(BENCH_RESULTS, 'utf8'));
}

const short = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const version = (name) => `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`;

function peerTable(peers) {
  return table(
    ['Wait', 'Mean lag', 'Probe calls in 2 s', '2 s of fake timers', 'Already true'],
    Object.entries(peers).map(([name, { lag, calls, fake, instant }]) => [
      name,
      `${short(lag)} ms`,
      calls,
      fake === null ? 'never passes' : `${short(fake)} ms`,
      `${short(instant)} µs`,
    ]),
  );
}

function targetTable(peers, page, setup, { waits, messages, heap }) {
  const row = (name, figure, target, isMet) => [name, figure, target, isMet ? 'yes' : '**no**'];
  const fraction = (name, key, peer, least) => {
    const times = peers[peer][key] / peers[US][key];
    return row(`${name}, against ${peer}`, `1/${short(times)}`, `at most 1/${least}`, times >= least);
  };
  const multiple = (name, [base, ours], most, unit = '') => {
    const figure = `${short(ours / base)} times (${short(ours)}${unit} against ${short(base)}${unit})`;
    return row(name, figure, `at most ${most}`, ours / base <= most);
  };
  const against = (peer, key, name = US) => [peers[peer][key], peers[name][key]];
  const growth = heap[1] - heap[0];
  return table(
    ['Measure', 'Figure', 'Target', 'Met'],
    [
      fraction('Mean lag', 'lag', 'vi.waitFor', 10),
      fraction('Mean lag', 'lag', 'p-wait-for', 4),
      multiple('Probe calls, against vi.waitFor', against('vi.waitFor', 'calls'), 2.5),
      fraction('Fake timers', 'fake', 'vi.waitFor', 300),
      ...[US, 'expectEventually'].map((name) =>
        multiple(`Already true, ${name} against expect.poll`, against('expect.poll', 'instant', name), 1.2, ' µs'),
      ),
      multiple('Lag after a DOM change, against waitFor', page.lag, 1, ' ms'),
      multiple('getByRole in 200 rows, against waitFor', page.real, 1, ' ms'),
      multiple('The same on fake timers', page.fake, 1, ' ms'),
      ...Object.entries(setup).map(([name, times]) =>
        multiple(`50 test files with the setup file, ${name}`, times, 1.05, ' s'),
      ),
      multiple('CPU for 10,000 waits at once, against 1,000', waits, 15, ' ms'),
      multiple('CPU for 100,000 messages, against 10,000', messages, 15, ' ms'),
      row(
        'Heap after 100,000 failed attempts, less that after 10,000',
        `${growth.toFixed(2)} MB`,
        'under 1 MB',
        growth < 1,
      ),
    ],
  );
}

const peers = measureInVitest('peers');
const page = measureInVitest('page');
console.log('Measuring scale and the cost of the setup file…');
const scale = JSON.parse(execFileSync(process.execPath, ['--expose-gc', 'bench/scale.js'], { encoding: 'utf8' }));
const setup = await measureSetupCost();
const packages = ['vitest', 'jest', '@testing-library/dom', 'react', 'jsdom', 'wait-for-expect', 'p-wait-for'].map(
  version,
);
const machine = `${cpus().length} cores of ${cpus()[0].model}, ${type()}, Node ${process.versions.node}`;
const figures = await format(
  [
    peerTable(peers),
    targetTable(peers, page, setup, scale),
    `Measured on ${machine}, with ${packages.join(', ')}.`,
  ].join('\n\n'),
  { parser: 'markdown', proseWrap: 'always', printWidth: 120 },
);
console.log(`\n${figures}`);

if (process.argv.includes('--write')) {
  const text = readFileSync(PAGE, 'utf8');
  writeFileSync(PAGE, text.replace(/(?<=<!-- figures -->\n\n)[^]*(?=\n<!-- end -->)/, figures));
  writeFileSync('docs/performance.svg', drawChart(peers));
}
