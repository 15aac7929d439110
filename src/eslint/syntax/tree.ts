import type { SourceCode } from 'eslint';
import type { Function as FunctionNode, Node } from 'estree';

/** Nodes that change the type of the expression inside them, and not its value. */
const WRAPPERS = new Set([
  'ChainExpression',
  'TSAsExpression',
  'TSInstantiationExpression',
  'TSNonNullExpression',
  'TSSatisfiesExpression',
  'TSTypeAssertion',
]);

export function parentOf(node: Node): Node | undefined {
  return (node as { parent?: Node | null }).parent ?? undefined;
}

/** The nodes around `node`, nearest first. */
export function ancestorsOf(node: Node): Node[] {
  const parent = parentOf(node);
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** `node` and everything inside it, in the order of the source. */
export function nodesIn(node: Node, source: SourceCode): Node[] {
  const keys = (source.visitorKeys[node.type] ?? []).filter((key) => !/^type(Annotation|Arguments)$/.test(key));
  const children = keys.flatMap((key) => Reflect.get(node, key) as Node | (Node | null)[] | null | undefined);
  return [node, ...children.flatMap((child) => (child ? nodesIn(child, source) : []))];
}

/** The `x` of `x!`, `x as T` and the like. */
export function unwrap(node: Node): Node {
  return WRAPPERS.has(node.type) ? unwrap((node as { expression: Node }).expression) : node;
}

/** The reverse of `unwrap`: `node` with the wrappers that stand around it. */
export function withWrappers(node: Node): Node {
  const parent = parentOf(node);
  return parent && WRAPPERS.has(parent.type) ? withWrappers(parent) : node;
}

export function withoutAwait(node: Node): Node {
  const inner = unwrap(node);
  return inner.type === 'AwaitExpression' ? withoutAwait(inner.argument) : inner;
}

export function isFunction(node: Node): node is FunctionNode {
  return ['ArrowFunctionExpression', 'FunctionExpression', 'FunctionDeclaration'].includes(node.type);
}

export function functionAround(node: Node): FunctionNode | undefined {
  return ancestorsOf(node).find(isFunction);
}

/** The expression that a function evaluates, if the function does nothing else. */
export function soleExpressionOf(node: Node): Node | undefined {
  if (!isFunction(node)) return undefined;
  if (node.body.type !== 'BlockStatement') return unwrap(node.body);
  const [statement, another] = node.body.body;
  const expression = statement && !another ? expressionOf(statement) : undefined;
  return expression && unwrap(expression);
}

/** The expression that a statement evaluates or returns. */
export function expressionOf(statement: Node): Node | undefined {
  if (statement.type === 'ExpressionStatement') return statement.expression;
  return statement.type === 'ReturnStatement' ? (statement.argument ?? undefined) : undefined;
}

/** The statements after `statement` in its block. */
export function statementsAfter(statement: Node): Node[] {
  const parent = parentOf(statement);
  let block: Node[] = [];
  if (parent?.type === 'BlockStatement' || parent?.type === 'Program') block = parent.body;
  if (parent?.type === 'SwitchCase') block = parent.consequent;
  return block.slice(block.indexOf(statement) + 1);
}

export function isBefore(first: Node, second: Node): boolean {
  return first.range![1] <= second.range![0];
}
