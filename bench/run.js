// Runs the parts that are named, or all of them. With --write, also puts their tables in docs/performance.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, type } from 'node:os';
import { parseArgs } from 'node:util';
import { format } from 'prettier';
import { parts } from './parts.js';

const PAGE = 'docs/performance.md';
const PACKAGES = ['vitest', 'jest', '@testing-library/dom', 'react', 'jsdom', 'wait-for-expect', 'p-wait-for'];

const { values, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const unknown = positionals.find((name) => !Object.hasOwn(parts, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(parts).join(', ')}.`);
  process.exit(1);
}

/** These parts each fill some columns of one table. */
const SECTIONS = { lag: 'waits', instant: 'waits', fake: 'waits' };

const sectionOf = (name) => new RegExp(`(?<=<!-- ${SECTIONS[name] ?? name} -->\n\n)[^]*?(?=\n<!-- end -->)`);

function toMarkdown(result) {
  if (typeof result === 'string') return format(result, { parser: 'markdown' });
  const [head, ...rows] = result;
  return toMarkdown([head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n'));
}

/** The table in `markdown`, with the columns of `[head, ...rows]` put into it. */
function withColumns(markdown, [head, ...rows]) {
  const cellsOf = (line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
  const [oldHead, , ...oldRows] = markdown.trim().split('\n').map(cellsOf);
  const titles = [...new Set([...oldHead, ...head])];
  const cell = (row, title) =>
    row[head.indexOf(title)] ?? oldRows.find(([name]) => name === row[0])?.[oldHead.indexOf(title)];
  return [titles, ...rows.map((row) => titles.map((title) => cell(row, title)))];
}

async function show(name, result) {
  console.log(`${name}\n\n${await toMarkdown(result)}`);
  if (!values.write) return;
  const page = readFileSync(PAGE, 'utf8');
  const whole = SECTIONS[name] ? withColumns(page.match(sectionOf(name))[0], result) : result;
  writeFileSync(PAGE, page.replace(sectionOf(name), await toMarkdown(whole)));
}

for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
  await show(name, await parts[name](values.write));
}

const versions = PACKAGES.map(
  (name) => `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`,
);
const machine = `${cpus().length} cores of ${cpus()[0].model}, ${type()}, Node ${process.versions.node}`;
await show('machine', `Measured on ${machine}, with ${versions.join(', ')}.`);
