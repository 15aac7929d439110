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

async function show(name, markdown) {
  const text = await format(markdown, { parser: 'markdown' });
  console.log(`${name}\n\n${text}`);
  if (!values.write) return;
  const section = new RegExp(`(?<=<!-- ${name} -->\n\n)[^]*?(?=\n<!-- end -->)`);
  writeFileSync(PAGE, readFileSync(PAGE, 'utf8').replace(section, text));
}

for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
  const [head, ...rows] = await parts[name](values.write);
  await show(name, [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n'));
}

const versions = PACKAGES.map(
  (name) => `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`,
);
const machine = `${cpus().length} cores of ${cpus()[0].model}, ${type()}, Node ${process.versions.node}`;
await show('machine', `Measured on ${machine}, with ${versions.join(', ')}.`);
