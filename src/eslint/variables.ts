import type { Scope, SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Identifier, ImportDeclaration, Node } from 'estree';
import { callTaking, nameOf, stringOf } from './chain.js';
import { isFunction, memoize, parentOf, unwrap, withoutAwait, withWrappers } from './tree.js';

/** The variable that `name` stands for at `place`, if the file declares it. */
export function variableNamed(name: string, place: Node, source: SourceCode): Scope.Variable | undefined {
  for (let scope: Scope.Scope | null = source.getScope(place); scope; scope = scope.upper) {
    const variable = scope.set.get(name);
    if (variable?.defs.length) return variable;
  }
  return undefined;
}

export function variableOf(node: Node, source: SourceCode): Scope.Variable | undefined {
  return node.type === 'Identifier' ? variableNamed(node.name, node, source) : undefined;
}

/** The outermost pattern around `target`, and the keys that lead from that pattern to `target`. */
function destructuringOf(target: Node): { pattern: Node; keys: string[] } {
  const parent = parentOf(target)!;
  if (parent.type === 'AssignmentPattern' || parent.type === 'ObjectPattern') return destructuringOf(parent);
  if (!['Property', 'ArrayPattern', 'RestElement'].includes(parent.type)) return { pattern: target, keys: [] };
  const { pattern, keys } = destructuringOf(parent);
  // An item of a list and a rest have no name, so their key is empty.
  return { pattern, keys: [...keys, nameOf(parent)] };
}

/** The values that a variable is given. `const { a: { b } } = c` gives `b` the value of `c` at the keys `a` and `b`. */
const writesOf = memoize((variable: Scope.Variable): { value: Node; keys: string[] }[] =>
  variable.references
    .filter((reference) => reference.isWrite())
    .map(({ identifier, writeExpr }) => ({
      // `count++` has no value written out, so the whole expression stands for it.
      value: unwrap(writeExpr ?? parentOf(identifier as Node)!),
      keys: destructuringOf(identifier as Node).keys,
    })),
);

/** The places that read the name of a function. A callback, a method and the like have no name to read. */
export function usesOf(node: FunctionNode, source: SourceCode): Node[] | undefined {
  const declaration = node.type === 'FunctionDeclaration' ? node : parentOf(withWrappers(node))!;
  if (declaration.type !== 'FunctionDeclaration' && declaration.type !== 'VariableDeclarator') return undefined;
  const references = (declaration.id && source.getDeclaredVariables(declaration)[0]?.references) ?? [];
  return references.filter((reference) => reference.isRead()).map(({ identifier }) => identifier as Node);
}

/** What `node` stands for: the value of a variable that is set only once, a declared function, or else `node` itself. */
export function definitionOf(wrapped: Node, source: SourceCode): Node {
  const node = unwrap(wrapped);
  const variable = variableOf(node, source);
  if (!variable || variable.defs[0]?.type === 'Parameter') return node;
  const declared = variable.defs.map((definition) => definition.node as Node).find(isFunction);
  const [write, another] = writesOf(variable, source);
  const isLoopVariable = write && /^For(In|Of)Statement$/.test(parentOf(write.value)!.type);
  return declared ?? (write && !another && !isLoopVariable && write.keys.length === 0 ? write.value : node);
}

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
export function originOf(wrapped: Node, source: SourceCode): string {
  const node = withoutAwait(wrapped);
  if (node.type === 'ImportExpression') return moduleAt(node.source);
  if (node.type === 'MemberExpression') return member(originOf(node.object, source), nameOf(node));
  if (node.type === 'CallExpression') return originOfCall(node, source);
  if (node.type !== 'Identifier') return '';
  const variable = variableOf(node, source);
  return variable ? originOfVariable(variable, source) : member(':', node.name);
}

const originOfCall = memoize((call: CallExpression, source): string => {
  if (LOADERS.has(nameOf(call.callee))) return moduleAt(call.arguments[0]);
  const callee = originOf(call.callee, source);
  return callee && `${callee}()`;
}, '');

function moduleAt(specifier: Node | undefined): string {
  const name = stringOf(specifier);
  // An origin has only one colon, so `bun:test` is written `bun/test`.
  return name ? `${name.replace(/^node:/, '').replaceAll(':', '/')}:` : '';
}

function member(origin: string, name: string): string {
  if (!origin || !name) return '';
  if (!origin.endsWith(':')) return `${origin}.${name}`;
  // A default import of a CommonJS module is the module itself.
  const isWhole = origin === ':' ? GLOBAL_OBJECTS.has(name) : name === 'default';
  return isWhole ? origin : origin + name;
}

const originOfVariable = memoize((variable: Scope.Variable, source): string => {
  const definition = variable.defs[0]!;
  if (definition.type === 'ImportBinding') return originOfImport(definition.node);
  if (definition.type === 'Parameter') return originOfParameter(definition.name, source);
  const origins = writesOf(variable, source)
    .filter(({ value }) => !/^(null|undefined)$/.test(source.getText(value)))
    .map(({ value, keys }) => keys.reduce(member, originOf(value, source)));
  return new Set(origins).size === 1 ? origins[0]! : '';
}, '');

function originOfImport(node: Node): string {
  // TypeScript's `import name = require('module')`.
  if ('moduleReference' in node) return moduleAt((node.moduleReference as { expression?: Node }).expression);
  const module = moduleAt((parentOf(node) as ImportDeclaration).source);
  if (node.type !== 'ImportSpecifier') return module;
  return member(module, stringOf(node.imported) ?? nameOf(node.imported));
}

/** A parameter is known only in a callback of `then`, as in `import('module').then((loaded) => …)`. */
function originOfParameter(name: Identifier, source: SourceCode): string {
  const { pattern, keys } = destructuringOf(name);
  const callback = parentOf(pattern)!;
  const call = callTaking(callback);
  if (call?.callee.type !== 'MemberExpression' || nameOf(call.callee) !== 'then') return '';
  return call.arguments[0] === callback ? keys.reduce(member, originOf(call.callee.object, source)) : '';
}
