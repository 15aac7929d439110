import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { unwrap } from '../syntax.js';

/** The code of `node`, without what differs between two ways to write the same thing. */
export function textOf(node: Node, source: SourceCode): string {
  return source
    .getTokens(unwrap(node))
    .map(({ value }) => value)
    .filter((token) => token !== 'await')
    .join('')
    .replace(/\b(find|query)(?=(All)?By)/g, 'get')
    .replace(/[?!]\./g, '.')
    .replace(/["`]/g, "'")
    .replace(/,(?=[)\]}])/g, '');
}

/** Whether `expression` is zero, `false`, nothing, or a string or a collection with nothing in it. */
export function isEmptyValue(expression: Node, source: SourceCode): boolean {
  const node = unwrap(expression);
  if (node.type === 'NewExpression') return node.arguments.length === 0;
  return /^(0n?|false|null|undefined|''|\[\]|\{\})$/.test(textOf(node, source));
}
