import { getPropertyName } from '@eslint-community/eslint-utils';
import type { CallExpression, Node } from 'estree';
import { parentOf, unwrap, withoutAwait, withWrappers } from './tree.js';

/** The `b` of `b`, `a.b`, `a['b']` and `{ b: c }`. It is empty where the name is not written out. */
export function nameOf(wrapped: Node): string {
  const node = unwrap(wrapped);
  if (node.type === 'Identifier') return node.name;
  return node.type === 'MemberExpression' || node.type === 'Property' ? (getPropertyName(node) ?? '') : '';
}

/** The steps of a chain, first to last. For `a.b()` they are `a`, `a.b` and `a.b()`. */
export function linksOf(wrapped: Node, later: Node[] = []): [Node, ...Node[]] {
  const node = withoutAwait(wrapped);
  later.push(node);
  if (node.type === 'MemberExpression') return linksOf(node.object, later);
  if (node.type === 'CallExpression') return linksOf(node.callee, later);
  return node.type === 'TaggedTemplateExpression' ? linksOf(node.tag, later) : (later.reverse() as [Node]);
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
