import type { SourceCode } from 'eslint';
import type { Function as FunctionNode, Node } from 'estree';

/** Nodes that change the type of the expression inside them, and not its value. */
const WRAPPER = /^(ChainExpression|TS(As|Instantiation|NonNull|Satisfies)Expression|TSTypeAssertion)$/;

/** Works out `compute` once for each node or variable, which keeps a rule's time linear in the file. */
export function memoize<K extends object, V>(
  compute: (key: K, source: SourceCode) => V,
): (key: K, source: SourceCode) => V {
  const answers = new WeakMap<K, V>();
  return (key, source) => {
    if (!answers.has(key)) answers.set(key, compute(key, source));
    return answers.get(key) as V;
  };
}

export function parentOf(node: Node): Node | undefined {
  return (node as { parent?: Node | null }).parent ?? undefined;
}

/** `node` and everything inside it, in the order of the source. */
export function nodesIn(node: Node, source: SourceCode, found: Node[] = []): Node[] {
  found.push(node);
  for (const key of source.visitorKeys[node.type] ?? []) {
    const value = Reflect.get(node, key) as Node | (Node | null)[] | null | undefined;
    for (const child of Array.isArray(value) ? value : [value]) if (child) nodesIn(child, source, found);
  }
  return found;
}

/** The `x` of `x!`, `x as T` and the like. */
export function unwrap(node: Node): Node {
  return WRAPPER.test(node.type) ? unwrap((node as { expression: Node }).expression) : node;
}

/** The reverse of `unwrap`: `node` with the wrappers that stand around it. */
export function withWrappers(node: Node): Node {
  const parent = parentOf(node);
  return parent && WRAPPER.test(parent.type) ? withWrappers(parent) : node;
}

export function withoutAwait(node: Node): Node {
  const inner = unwrap(node);
  return inner.type === 'AwaitExpression' ? withoutAwait(inner.argument) : inner;
}

export function isFunction(node: Node): node is FunctionNode {
  return ['ArrowFunctionExpression', 'FunctionExpression', 'FunctionDeclaration'].includes(node.type);
}

export function functionAround(node: Node): FunctionNode | undefined {
  const parent = parentOf(node);
  return !parent || isFunction(parent) ? parent : functionAround(parent);
}

/** The expression that a statement evaluates or returns. */
export function expressionOf(statement: Node): Node | undefined {
  if (statement.type === 'ExpressionStatement') return statement.expression;
  return statement.type === 'ReturnStatement' ? (statement.argument ?? undefined) : undefined;
}
