import { findVariable, getStringIfConstant, ReferenceTracker, type TraceMap } from '@eslint-community/eslint-utils';
import type { Scope, SourceCode } from 'eslint';
import type { Function as FunctionNode, Node } from 'estree';
import assert from 'node:assert';
import { nameOf } from './chain.js';
import { WAITS } from './names.js';
import { isFunction, memoize, nodesIn, parentOf, unwrap, withWrappers } from './tree.js';

export function variableOf(node: Node, source: SourceCode): Scope.Variable | null {
  return node.type === 'Identifier' ? findVariable(source.getScope(node), node.name) : null;
}

/** The values that a variable is given, whole or to take apart. */
export const valuesOf = memoize((variable: Scope.Variable): Node[] =>
  variable.references.flatMap(({ writeExpr }) => (writeExpr ? [unwrap(writeExpr)] : [])),
);

/** What `node` stands for: a declared function, the value of a variable that is set only once, or else `node` itself. */
export function definitionOf(node: Node, source: SourceCode): Node {
  const variable = variableOf(unwrap(node), source);
  if (!variable || variable.defs[0]?.type === 'Parameter') return unwrap(node);
  const [value, another] = valuesOf(variable, source);
  const declared = variable.defs.map((definition) => definition.node as Node).find(isFunction);
  return declared ?? (value && !another ? value : unwrap(node));
}

/** The name of `node` before `import { a as b }` or `const { a: b }` changed it. */
export function originalNameOf(node: Node, source: SourceCode): string {
  const declaration = parentOf(variableOf(unwrap(node), source)?.identifiers[0] ?? node);
  if (declaration?.type === 'ImportSpecifier') return nameOf(declaration.imported);
  return nameOf(declaration?.type === 'Property' ? declaration : node);
}

/** The places that read the name of a function. A callback, a method and the like have no name to read. */
export function usesOf(node: FunctionNode, source: SourceCode): Node[] | undefined {
  const declaration = node.type === 'FunctionDeclaration' ? node : parentOf(withWrappers(node))!;
  if (declaration.type !== 'FunctionDeclaration' && declaration.type !== 'VariableDeclarator') return undefined;
  const references = (declaration.id && source.getDeclaredVariables(declaration)[0]?.references) ?? [];
  return references.filter((reference) => reference.isRead()).map(({ identifier }) => identifier as Node);
}

type Export = 'wait' | 'expectEventually' | 'stub' | 'timer' | 'assertion' | 'playwright';

const calls = (kind: Export, ...names: string[]): TraceMap<Export> =>
  Object.fromEntries(names.map((name) => [name, { [ReferenceTracker.CALL]: kind }]));

const TIMERS = { ...calls('timer', 'setTimeout'), scheduler: calls('timer', 'wait') };
const ASSERT = calls('assertion', ...Object.keys(assert));
const BUILT_INS = { 'timers/promises': TIMERS, timers: { promises: TIMERS }, assert: ASSERT, 'assert/strict': ASSERT };
const MODULES: TraceMap<Export> = {
  'expect-eventually': { ...calls('wait', ...WAITS, 'tryWait'), ...calls('expectEventually', 'expectEventually') },
  'expect-eventually/http': calls('stub', 'startHttpStub'),
  '@playwright/test': calls('playwright', 'expect'),
  ...BUILT_INS,
  ...Object.fromEntries(Object.entries(BUILT_INS).map(([name, exports]) => [`node:${name}`, exports])),
};

/** The module that `node` evaluates to, as `require('a')`, `await import('a')` and `jest.requireActual('a')` do. */
function moduleLoadedBy(node: Node, source: SourceCode): string | null {
  const load = node.type === 'AwaitExpression' ? node.argument : node;
  if (load.type === 'ImportExpression') return getStringIfConstant(load.source);
  // TypeScript's `import name = require('a')`.
  const declaration = variableOf(node, source)?.defs[0]?.node as
    { moduleReference?: { expression?: Node } } | undefined;
  const isLoader = load.type === 'CallExpression' && /^(require|requireActual|importActual)$/.test(nameOf(load.callee));
  const specifier = isLoader ? load.arguments[0] : declaration?.moduleReference?.expression;
  return specifier ? getStringIfConstant(specifier) : null;
}

const exportsCalledIn = memoize((program: Node, source): Map<Node, Export> => {
  const trackerAt = (node: Node): ReferenceTracker => new ReferenceTracker(source.getScope(node), { mode: 'legacy' });
  const loaded = nodesIn(program, source).flatMap((node) => {
    const exports = MODULES[moduleLoadedBy(node, source) ?? ''];
    return exports ? [...trackerAt(node).iteratePropertyReferences(node as never, exports)] : [];
  });
  return new Map(
    [...trackerAt(program).iterateEsmReferences(MODULES), ...loaded].map(({ node, info }) => [node, info]),
  );
});

/** The kind of export that `node` calls, however the file has imported, renamed or stored it. */
export function exportCalledBy(node: Node, source: SourceCode): Export | undefined {
  return exportsCalledIn(source.ast, source).get(node);
}
