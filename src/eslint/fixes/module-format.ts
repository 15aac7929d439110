import type { Rule } from 'eslint';
import { nameOf, namesOf } from '../syntax/chain.js';
import { functionAround, nodesIn } from '../syntax/tree.js';

/** Whether the file is written as an ES module. ESLint parses every `.js` file as one, so the code has the first word. */
export function isModule({ sourceCode: source, filename, languageOptions }: Rule.RuleContext): boolean {
  if (/\.m[jt]s$/.test(filename)) return true;
  if (filename.endsWith('.cjs')) return false;
  if (source.ast.body.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type))) return true;
  const nodes = nodesIn(source.ast, source);
  if (nodes.some((node) => node.type === 'AwaitExpression' && !functionAround(node))) return true;
  const usesCommonJs = nodes.some((node) =>
    node.type === 'CallExpression'
      ? node.callee.type === 'Identifier' && nameOf(node.callee) === 'require'
      : node.type === 'MemberExpression' && namesOf(node).join('.') === 'module.exports',
  );
  // A module is strict already, so only a script says so.
  const isScript = source.ast.body.some((statement) => Reflect.get(statement, 'directive') === 'use strict');
  return !usesCommonJs && !isScript && languageOptions.sourceType === 'module';
}
