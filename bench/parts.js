// Each part of the benchmark measures one thing, and returns a sentence or the rows of a table.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Project } from '../test/outside/project.js';
import { drawChart } from './chart.js';
import { measureFirstWait } from './first-wait.js';
import { measureSetupCost, measureSetupMemory, RUNNERS } from './setup-cost.js';
import { median } from './statistics.js';
import { measureFakeMinute } from './stub-verify.js';
import { measureTimerCost } from './timer-cost.js';

/** Runs one of the `.measure.js` files. Three of the peers need Vitest, and Testing Library needs jsdom. */
function inVitest(name) {
  const BENCH_RESULTS = new Project().path('results.json');
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'bench/vitest.config.js', `${name}.measure`];
  execFileSync(process.execPath, args, {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, BENCH_RESULTS },
  });
  return JSON.parse(readFileSync(BENCH_RESULTS, 'utf8'));
}

const inNode = (name, flags = [], args = []) =>
  JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', ...flags, `bench/${name}.js`, ...args], { encoding: 'utf8' }),
  );

const short = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');
const percent = (share) => `${short(share * 100)}%`;
const compared = (name, [base, ours], unit) => [
  name,
  `${short(base)} ${unit}`,
  `${short(ours)} ${unit}`,
  short(ours / base),
];

/** The median of each contender's rounds, and its ratio to that of `peer`. */
function against(peer, rounds, unit) {
  const cell = (times) => `${short(median(times))} ${unit} (${short(median(times) / median(rounds[peer]))})`;
  return Object.entries(rounds).map(([name, times]) => [name, times.includes(null) ? 'never passes' : cell(times)]);
}

const PAGE_MEASURES = {
  atOnce: 'True at once',
  besideTimer: 'The same with another timer pending',
  afterTimer: 'After a timer',
  lag: 'After a DOM change',
  real: '`getByRole` in 200 rows',
  fake: 'The same on fake timers',
};

export const parts = {
  lag(isWritten) {
    const peers = inVitest('lag');
    if (isWritten) writeFileSync('docs/performance.svg', drawChart(peers));
    const rows = Object.entries(peers).map(([name, { lag, calls }]) => [name, `${short(lag)} ms`, calls]);
    return [['Wait', 'Mean lag', 'Probe calls in 2 s'], ...rows];
  },

  instant: () => [['Wait', 'Already true'], ...against('expect.poll', inVitest('instant'), 'µs')],

  fake: () => [['Wait', 'Fake timers'], ...against('Testing Library', inVitest('fake'), 'ms')],

  window() {
    const { seen, cpu } = inNode('window');
    return `It sees ${percent(seen)} of those states, and uses ${percent(cpu)} of one core.`;
  },

  watch: () => [['Watch', 'Time'], ...inNode('watch').map(([name, ms]) => [name, `${short(ms)} ms`])],

  page: () => [
    ['Measure', '`waitFor`', '`assertEventually`', 'Ratio'],
    ...Object.entries(inVitest('page')).map(([key, times]) => compared(PAGE_MEASURES[key], times, 'ms')),
  ],

  unisolated: () => [
    ['Measure', 'Without', 'With', 'Ratio'],
    compared('Heap kept for each file', measureSetupMemory(), 'kB'),
  ],

  setup: async () => [
    ['Runner', 'Without', 'With', 'Ratio'],
    ...Object.entries(await measureSetupCost()).map(([name, times]) => compared(name, times, 's')),
  ],

  timers: () => [
    ['CPU of one test', 'Without', 'With', 'Ratio'],
    ...measureTimerCost().map((row) => compared(...row, 'ms')),
  ],

  first: () => [
    ['First wait', ...Object.keys(RUNNERS)],
    ...measureFirstWait().map(([wait, ...times]) => [wait, ...times.map((ms) => `${short(ms)} ms`)]),
  ],

  scale() {
    const { waits, messages, heap } = inNode('scale');
    return [
      ['Measure', 'Small', 'Ten times as large', 'Ratio'],
      compared('CPU for 1,000 waits at once', waits, 'ms'),
      compared('CPU for 10,000 messages', messages, 'ms'),
      compared('Heap after 10,000 failed attempts', heap, 'MB'),
    ];
  },

  mailbox: () => [
    ['CPU for', 'Small', 'Ten times as large', 'Ratio'],
    ...inNode('mailbox').map((row) => compared(...row, 'ms')),
  ],

  patterns() {
    const { list, board, bytes } = inNode('patterns');
    return [
      ['CPU to match', 'Small', 'Ten times as large', 'Ratio'],
      compared('1,000 rows inside `like`', list, 'ms'),
      compared('A cell of a linked board of 30', board, 'ms'),
      compared('100 kB of bytes inside `like`', bytes, 'ms'),
    ];
  },

  stub: () => [
    ['What reads the bodies', 'Heap', 'Buffers'],
    ...Object.entries({ unread: 'Nothing', handler: 'A handler', receive: "A receive's pattern" }).map(
      ([use, name]) => [
        name,
        ...inNode('stub', ['--max-old-space-size=256'], [use]).map((size) => `${short(size)} MB`),
      ],
    ),
  ],

  routes: () => [
    ['CPU for one request to each route', '300 routes', '3,000 routes', 'Ratio'],
    ...inNode('stub-routes').map((row) => compared(...row, 'ms')),
  ],

  verify: () => [['Runner', 'A fake minute'], ...measureFakeMinute().map(([name, ms]) => [name, `${short(ms)} ms`])],

  lint: () => [['File', 'Parsing', 'Both rules', 'Ratio'], ...inNode('lint').map((row) => compared(...row, 'ms'))],
};
