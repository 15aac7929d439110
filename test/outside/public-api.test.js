// Compares the built package's types with public-api.txt. UPDATE_API=1 rewrites that file.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import ts from 'typescript';
import { root } from './project.js';

const SNAPSHOT = new URL('public-api.txt', import.meta.url);
const ENTRIES = { index: 'expect-eventually', matchers: 'expect-eventually/matchers', http: 'expect-eventually/http' };

const fileOf = (entry) => `${root}dist/esm/${entry}.d.ts`;
const program = ts.createProgram(Object.keys(ENTRIES).map(fileOf), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const exportsOf = (entry) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));

/** Adds the declarations of `symbol` to `found`, and those of every type of ours that they mention. */
function collect(symbol, found) {
  for (const declaration of resolve(symbol).declarations ?? []) {
    const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isOurs = node.getSourceFile().fileName.includes('/dist/types/');
    if (!isOurs || !node.parent || !ts.isSourceFile(node.parent) || found.has(node)) continue;
    const text = printer.printNode(ts.EmitHint.Unspecified, node, node.parent).replace(/^(export )?(declare )?/, '');
    found.set(node, { name: symbol.name, text });
    const visit = (child) => {
      const mentioned = ts.isIdentifier(child) && checker.getSymbolAtLocation(child);
      if (mentioned) collect(mentioned, found);
      child.forEachChild(visit);
    };
    visit(node);
  }
}

test('the public API is as it was checked in', () => {
  const found = new Map();
  const { exports } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  const lists = Object.entries(ENTRIES).map(([entry, name]) => {
    for (const symbol of exportsOf(entry)) collect(symbol, found);
    return [
      `${name} exports:`,
      ...exportsOf(entry)
        .map(({ name }) => `  ${name}`)
        .sort(),
    ].join('\n');
  });
  const declarations = [...found.values()].sort((a, b) => a.name.localeCompare(b.name, 'en')).map(({ text }) => text);
  const text = `${[`Entry points: ${Object.keys(exports).join(' ')}`, ...lists, ...declarations].join('\n\n')}\n`;
  if (process.env.UPDATE_API) writeFileSync(SNAPSHOT, text);
  assert.equal(text, readFileSync(SNAPSHOT, 'utf8'));
});

test('both module formats export the values that the types declare', async () => {
  for (const [entry, name] of Object.entries(ENTRIES)) {
    const values = exportsOf(entry).filter((symbol) => resolve(symbol).flags & ts.SymbolFlags.Value);
    for (const loaded of [await import(name), createRequire(import.meta.url)(name)]) {
      assert.deepEqual(Object.keys(loaded).sort(), values.map(({ name }) => name).sort());
    }
  }
});
