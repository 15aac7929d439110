import type { Scope, SourceCode } from 'eslint';
import type { Identifier, ImportDeclaration, Node } from 'estree';
import { callTaking, nameOf, stringOf } from './chain.js';
import { parentOf, withoutAwait } from './tree.js';
import { destructuringOf, variableOf, writesOf } from './variables.js';

const LOADERS = new Set(['require', 'requireActual', 'importActual']);
const GLOBAL_OBJECTS = new Set(['globalThis', 'window', 'global', 'self']);

/**
 * Where a value comes from, however it was imported, renamed or stored: a module, a colon, and the steps from there.
 * A global has no module. The origin is empty where it is not known.
 *
 * @example
 * 'timers/promises:scheduler.wait'
 * 'expect-eventually/http:startHttpStub().verify'
 * ':setTimeout'
 */
export function originOf(wrapped: Node, source: SourceCode, visited: Scope.Variable[] = []): string {
  const node = withoutAwait(wrapped);
  if (node.type === 'ImportExpression') return moduleAt(node.source);
  if (node.type === 'MemberExpression') return member(originOf(node.object, source, visited), nameOf(node));
  if (node.type === 'CallExpression') {
    if (LOADERS.has(nameOf(node.callee))) return moduleAt(node.arguments[0]);
    const callee = originOf(node.callee, source, visited);
    return callee && `${callee}()`;
  }
  if (node.type !== 'Identifier') return '';
  const variable = variableOf(node, source);
  if (!variable) return member(':', node.name);
  return visited.includes(variable) ? '' : originOfVariable(variable, source, [...visited, variable]);
}

function moduleAt(specifier: Node | undefined): string {
  const name = stringOf(specifier);
  return name ? `${name.replace(/^node:/, '')}:` : '';
}

function member(origin: string, name: string): string {
  if (!origin || !name) return '';
  if (!origin.endsWith(':')) return `${origin}.${name}`;
  // A default import of a CommonJS module is the module itself.
  const isWhole = origin === ':' ? GLOBAL_OBJECTS.has(name) : name === 'default';
  return isWhole ? origin : origin + name;
}

function originOfVariable(variable: Scope.Variable, source: SourceCode, visited: Scope.Variable[]): string {
  const definition = variable.defs[0]!;
  if (definition.type === 'ImportBinding') return originOfImport(definition.node);
  if (definition.type === 'Parameter') return originOfParameter(definition.name, source, visited);
  const origins = writesOf(variable)
    .filter(({ value }) => !/^(null|undefined)$/.test(source.getText(value)))
    .map(({ value, keys }) => keys.reduce(member, originOf(value, source, visited)));
  return new Set(origins).size === 1 ? origins[0]! : '';
}

function originOfImport(node: Node): string {
  // TypeScript's `import name = require('module')`.
  if ('moduleReference' in node) return moduleAt((node.moduleReference as { expression?: Node }).expression);
  const module = moduleAt((parentOf(node) as ImportDeclaration).source);
  if (node.type !== 'ImportSpecifier') return module;
  return member(module, stringOf(node.imported) ?? nameOf(node.imported));
}

/** A parameter is known only in a callback of `then`, as in `import('module').then((loaded) => …)`. */
function originOfParameter(name: Identifier, source: SourceCode, visited: Scope.Variable[]): string {
  const { pattern, keys } = destructuringOf(name);
  const callback = parentOf(pattern)!;
  const call = callTaking(callback);
  if (call?.callee.type !== 'MemberExpression' || nameOf(call.callee) !== 'then') return '';
  return call.arguments[0] === callback ? keys.reduce(member, originOf(call.callee.object, source, visited)) : '';
}
