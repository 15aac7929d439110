import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { linksOf, nameOf } from './chain.js';
import { originOf } from './origin.js';
import { unwrap } from './tree.js';
import { definitionOf, variableOf } from './variables.js';

/** A chain such as `expect.soft(subject).not.toBe(expected)`. */
export interface Expectation {
  /** The call that takes the subject. */
  start: CallExpression;
  /** `soft`, `poll` or `element`. It is empty for a plain `expect`. */
  variant: string;
  /** The names after the subject, such as `not` and `toBe`. There is at least one. */
  names: string[];
  /** The arguments of the matchers. */
  expected: Node[];
}

const VARIANTS = new Set(['soft', 'poll', 'element']);

function isExpect(node: Node, source: SourceCode): boolean {
  if (/^[^:]*:expect$|^expect:$/.test(originOf(node, source))) return true;
  if (nameOf(node) !== 'expect') return false;
  // Vitest passes each test an `expect` in its context. The `expect` of a stub or of supertest has no such root.
  const [root, ...rest] = linksOf(definitionOf(node, source));
  const definition = variableOf(root, source)?.defs[0];
  if (definition?.type === 'Parameter') return rest.length <= 1;
  return rest.length === 0 && definition?.type === 'Variable' && definition.node.id.type === 'ObjectPattern';
}

function variantOf({ callee: wrapped }: CallExpression, source: SourceCode): string | undefined {
  const callee = unwrap(wrapped);
  if (isExpect(callee, source)) return '';
  const isVariant = callee.type === 'MemberExpression' && VARIANTS.has(nameOf(callee));
  return isVariant && isExpect(callee.object, source) ? nameOf(callee) : undefined;
}

export function expectationOf(node: Node, source: SourceCode): Expectation | undefined {
  const links = linksOf(node);
  const start = links.find((link) => link.type === 'CallExpression');
  const variant = start && variantOf(start, source);
  if (!start || variant === undefined) return undefined;
  const rest = links.slice(links.indexOf(start) + 1);
  const names = rest.map(nameOf).filter(Boolean);
  const expected = rest.flatMap((link) => (link.type === 'CallExpression' ? link.arguments : []));
  return names.length > 0 ? { start, variant, names, expected } : undefined;
}
