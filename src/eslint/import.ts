import type { Rule, SourceCode } from 'eslint';
import type { Node } from 'estree';
import { endWithCommentsOf, newlineOf, quoteOf } from './layout.js';
import { functionAround, isBefore, linksOf, nameOf, namesOf, nodesIn } from './syntax.js';
import { originOf, variableNamed } from './variables.js';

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

const PACKAGE = 'expect-eventually';
/** Comments that a tool reads only at the top of a file, or that are about the whole file. */
const HEADER =
  /@(jest|vitest|flow|jsx|ts-(no)?check|licen[cs]e|file)|^\/ <|^\s*(eslint(-disable|-env)?|globals?)\s|copyright|SPDX/i;

/** How to write an export of this package at some place, and the edits that bring it into the file. */
export interface Binding {
  text: string;
  edits: Rule.Fix[];
}

const insertAt = (index: number, text: string): Rule.Fix => ({ range: [index, index], text });
const isTypeOnly = (node: Node | null | undefined): boolean => Reflect.get(node ?? {}, 'importKind') === 'type';

function existingBinding(name: string, place: Node, source: SourceCode): string | undefined {
  const visible = source.scopeManager.scopes
    .flatMap((scope) => scope.variables)
    .filter((variable) => variableNamed(variable.name, place, source) === variable)
    .filter(({ defs: [definition] }) => !isTypeOnly(definition!.node) && !isTypeOnly(definition!.parent))
    // The package has no default export, although `originOf` takes one for the whole module.
    .filter(({ defs: [definition] }) => (definition!.node as Node).type !== 'ImportDefaultSpecifier')
    .filter(({ defs: [definition] }) => definition!.type === 'ImportBinding' || isBefore(definition!.name, place));
  const from = (origin: string): string | undefined =>
    visible.find(({ identifiers }) => originOf(identifiers[0]!, source) === origin)?.name;
  const namespace = from(`${PACKAGE}:`);
  return from(`${PACKAGE}:${name}`) ?? (namespace && `${namespace}.${name}`);
}

/** The last name in `import { a } from` this package, or in `const { a } = require(…)` of it. */
function lastNameTakenBy(statement: Node, source: SourceCode): Node | undefined {
  if (statement.type === 'ImportDeclaration' && statement.source.value === PACKAGE && !isTypeOnly(statement)) {
    return statement.specifiers.findLast(({ type }) => type === 'ImportSpecifier');
  }
  if (statement.type !== 'VariableDeclaration') return undefined;
  const id = statement.declarations.find(({ init }) => init && originOf(init, source) === `${PACKAGE}:`)?.id;
  return id?.type === 'ObjectPattern' ? id.properties.findLast(({ type }) => type === 'Property') : undefined;
}

function loadsModule(statement: Node): boolean {
  if (statement.type !== 'VariableDeclaration') return /^(Import|TSImportEquals)Declaration$/.test(statement.type);
  return statement.declarations.some(({ init }) => init && nameOf(linksOf(init)[0]) === 'require');
}

/** The place above the first statement and its own comments, and below the file's header. */
function topOf(source: SourceCode): number {
  const first = source.ast.body.find((statement) => !Reflect.get(statement, 'directive'))!;
  let top: Pick<Node, 'loc' | 'range'> = first;
  for (const comment of source.getCommentsBefore(first).toReversed()) {
    const isAttached = comment.loc!.start.column === 0 && comment.loc!.end.line >= top.loc!.start.line - 1;
    if (!isAttached || HEADER.test(comment.value) || source.text.startsWith('#!', comment.range![0])) break;
    top = comment;
  }
  return top.range![0];
}

/** Finds the export `name` among what `place` can see, or else imports it, under another name if its own is taken. */
export function bindingFor(name: string, place: Node, semicolon: string, context: Rule.RuleContext): Binding {
  const source = context.sourceCode;
  const existing = existingBinding(name, place, source);
  if (existing) return { text: existing, edits: [] };

  let text = name;
  for (let suffix = 2; variableNamed(text, place, source); suffix++) text = name + suffix;
  const entry = (isImport: boolean): string => (text === name ? name : `${name}${isImport ? ' as' : ':'} ${text}`);

  const above = source.ast.body.filter((statement) => isBefore(statement, place));
  const neighbour = above.map((statement) => lastNameTakenBy(statement, source)).find(Boolean);
  if (neighbour) {
    return { text, edits: [insertAt(neighbour.range![1], `, ${entry(neighbour.type === 'ImportSpecifier')}`)] };
  }

  const specifier = quoteOf(source) + PACKAGE + quoteOf(source);
  const line = isModule(context)
    ? `import { ${entry(true)} } from ${specifier}${semicolon}`
    : `const { ${entry(false)} } = require(${specifier})${semicolon}`;
  const last = above.find((statement, index) => loadsModule(statement) && !loadsModule(above[index + 1] ?? place));
  const edit = last
    ? insertAt(endWithCommentsOf(last, source), newlineOf(source) + line)
    : insertAt(topOf(source), line + newlineOf(source));
  return { text, edits: [edit] };
}
