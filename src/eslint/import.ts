import type { Rule, Scope, SourceCode } from 'eslint';
import type { Node } from 'estree';
import { linksOf, nameOf } from './chain.js';
import { endWithCommentsOf, indentOf, needsSemicolonAt, styleOf } from './layout.js';
import { functionAround, isBefore, memoize, nodesIn } from './tree.js';
import { originOf, variableNamed } from './variables.js';

/** The format that the code itself shows, if it shows one. */
const formatOf = memoize((source: SourceCode): 'module' | 'commonjs' | undefined => {
  if (source.ast.body.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type))) return 'module';
  const nodes = nodesIn(source.ast, source);
  if (nodes.some((node) => node.type === 'AwaitExpression' && !functionAround(node))) return 'module';
  const usesCommonJs = nodes.some((node) =>
    node.type === 'CallExpression'
      ? node.callee.type === 'Identifier' && node.callee.name === 'require'
      : node.type === 'MemberExpression' && nameOf(node) === 'exports' && nameOf(node.object) === 'module',
  );
  // A module is strict already, so only a script says so.
  const isScript = source.ast.body.some((statement) => Reflect.get(statement, 'directive') === 'use strict');
  return usesCommonJs || isScript ? 'commonjs' : undefined;
});

/** Whether the file is written as an ES module. ESLint parses every `.js` file as one, so the code has the first word. */
export function isModule({ sourceCode: source, filename, languageOptions }: Rule.RuleContext): boolean {
  if (/\.(m[jt]s|svelte|vue)$/.test(filename)) return true;
  return !filename.endsWith('.cjs') && (formatOf(source, source) ?? languageOptions.sourceType) === 'module';
}

const PACKAGE = 'expect-eventually';
/** Comments that a tool reads only at the top of a file, or that are about the whole file. */
const HEADER =
  /@(jest|vitest|flow|jsx|ts-(no)?check|licen[cs]e|file)|^\/ <|^\s*(eslint(-disable|-env)?|globals?)\s|copyright|SPDX/i;

/** How to write an export of this package at some place, and the edits that bring it into the file. */
type Binding = [text: string, ...edits: Rule.Fix[]];

const insertAt = (index: number, text: string): Rule.Fix => ({ range: [index, index], text });
const isTypeOnly = (node: Node | null | undefined): boolean => Reflect.get(node ?? {}, 'importKind') === 'type';

/** The variables of a scope, by where their values come from. */
const originsIn = memoize((scope: Scope.Scope, source) => {
  const definitions = scope.variables
    .flatMap(({ defs }) => defs.slice(0, 1))
    .filter((definition) => !isTypeOnly(definition.node) && !isTypeOnly(definition.parent))
    // The package has no default export, although `originOf` takes one for the whole module.
    .filter((definition) => (definition.node as Node).type !== 'ImportDefaultSpecifier');
  return new Map(definitions.reverse().map((definition) => [originOf(definition.name, source), definition]));
});

/** The name of a variable that `place` can see, and that has its value from `origin`. */
function nameFor(origin: string, place: Node, source: SourceCode): string | undefined {
  for (let scope: Scope.Scope | null = source.getScope(place); scope; scope = scope.upper) {
    const definition = originsIn(scope, source).get(origin);
    if (!definition || variableNamed(definition.name.name, place, source)?.defs[0] !== definition) continue;
    if (definition.type === 'ImportBinding' || isBefore(definition.name, place)) return definition.name.name;
  }
  return undefined;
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
function topOf(first: Node, source: SourceCode): number {
  let top: Pick<Node, 'loc' | 'range'> = first;
  for (const comment of source.getCommentsBefore(first).toReversed()) {
    const isAttached =
      comment.loc!.start.column === first.loc!.start.column && comment.loc!.end.line >= top.loc!.start.line - 1;
    if (!isAttached || HEADER.test(comment.value) || source.text.startsWith('#!', comment.range![0])) break;
    top = comment;
  }
  return top.range![0];
}

/** Where a script can take an import: in a list of names from this package, below the first imports, or at the top. */
const placesIn = memoize((script: Node, source) => {
  const { body } = script as { body: Node[] };
  const first = body.find((statement) => !Reflect.get(statement, 'directive'))!;
  return {
    neighbour: body.map((statement) => lastNameTakenBy(statement, source)).find(Boolean),
    lastImport: body.find((statement, index) => loadsModule(statement) && !loadsModule(body[index + 1] ?? script)),
    top: topOf(first, source),
    lineBreak: styleOf(source, source).newline + indentOf(first, source),
  };
});

/** Finds the export `name` among what `place` can see, or else imports it, under another name if its own is taken. */
export function bindingFor(name: string, place: Node, semicolon: string, context: Rule.RuleContext): Binding {
  const source = context.sourceCode;
  const namespace = nameFor(`${PACKAGE}:`, place, source);
  const existing = nameFor(`${PACKAGE}:${name}`, place, source) ?? (namespace && `${namespace}.${name}`);
  if (existing) return [existing];

  let text = name;
  for (let suffix = 2; variableNamed(text, place, source); suffix++) text = name + suffix;
  const entry = (isImport: boolean): string => (text === name ? name : `${name}${isImport ? ' as' : ':'} ${text}`);

  const script = source.getAncestors(place).findLast(({ type }) => /^(Program|SvelteScriptElement)$/.test(type))!;
  const { neighbour, lastImport, top, lineBreak } = placesIn(script, source);
  if (neighbour && isBefore(neighbour, place)) {
    return [text, insertAt(neighbour.range![1], `, ${entry(neighbour.type === 'ImportSpecifier')}`)];
  }

  const { quote } = styleOf(source, source);
  const line = isModule(context)
    ? `import { ${entry(true)} } from ${quote}${PACKAGE}${quote}`
    : `const { ${entry(false)} } = require(${quote}${PACKAGE}${quote})`;
  const isBelow = lastImport !== undefined && isBefore(lastImport, place);
  const index = isBelow ? endWithCommentsOf(lastImport, source) : top;
  const end = needsSemicolonAt(index, source, isBelow) ? ';' : semicolon;
  return [text, insertAt(index, isBelow ? lineBreak + line + end : line + end + lineBreak)];
}
