import type { SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';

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

/** The value of a string that is written out. */
export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** The `b` of `b`, `a.b`, `a['b']` and `{ b: c }`. It is empty where the name is not written out. */
export function nameOf(wrapped: Node): string {
  const node = unwrap(wrapped);
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' && node.type !== 'Property') return '';
  const key = node.type === 'Property' ? node.key : node.property;
  return stringOf(key) ?? (node.computed ? '' : nameOf(key));
}

/** The steps of a chain, first to last. For `a.b()` they are `a`, `a.b` and `a.b()`. */
export function linksOf(wrapped: Node): [Node, ...Node[]] {
  const node = withoutAwait(wrapped);
  if (node.type === 'MemberExpression') return [...linksOf(node.object), node];
  if (node.type === 'CallExpression') return [...linksOf(node.callee), node];
  return node.type === 'TaggedTemplateExpression' ? [...linksOf(node.tag), node] : [node];
}

/** The names along a chain. For `a.b(x).c` they are `a`, `b` and `c`. */
export function namesOf(node: Node): string[] {
  return linksOf(node).map(nameOf).filter(Boolean);
}

/** The call that has `node` as an argument. */
export function callTaking(node: Node): CallExpression | undefined {
  const argument = withWrappers(node);
  const parent = parentOf(argument);
  const isCall = parent?.type === 'CallExpression' || parent?.type === 'NewExpression';
  return isCall && parent.callee !== argument ? parent : undefined;
}

/** The call that has `node` as its callee. */
export function callOf(node: Node): CallExpression | undefined {
  const callee = withWrappers(node);
  const parent = parentOf(callee);
  return parent?.type === 'CallExpression' && parent.callee === callee ? parent : undefined;
}

/** The words of a name, in lower case: `getUserID` has `get`, `user` and `id`. */
export function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());
}
