import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { nameOf, wordsOf } from './syntax.js';
import { definitionOf } from './variables.js';

const TIME_WORD = /^(ms|millis|milliseconds|time|timeout|delay|duration|interval|ttl|period|debounce)$/;

const OPERATORS: Record<string, ((left: number, right: number) => number) | undefined> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

/** The value of a number that the file spells out, through constants and arithmetic. */
export function numberOf(expression: Node, source: SourceCode, visited: Node[] = []): number | undefined {
  const node = definitionOf(expression, source);
  if (node.type === 'Literal') return typeof node.value === 'number' ? node.value : undefined;
  if (visited.includes(node)) return undefined;
  const valueOf = (part: Node): number | undefined => numberOf(part, source, [...visited, node]);
  if (node.type === 'Identifier') return valueOf(node);
  if (node.type !== 'BinaryExpression') return undefined;
  const [left, right] = [valueOf(node.left), valueOf(node.right)];
  return left === undefined || right === undefined ? undefined : OPERATORS[node.operator]?.(left, right);
}

/** Whether `node` is a length of time by its value, by its arithmetic or by its name. */
export function looksLikeLength(node: Node, source: SourceCode): boolean {
  if (numberOf(node, source) !== undefined) return true;
  const definition = definitionOf(node, source);
  if (definition.type === 'BinaryExpression') return definition.operator in OPERATORS;
  return wordsOf(nameOf(node)).some((word) => TIME_WORD.test(word));
}

/** Whether `node` could be a number. */
export function mayBeLength(node: Node, source: SourceCode): boolean {
  if (looksLikeLength(node, source)) return true;
  const { type } = definitionOf(node, source);
  return ['Identifier', 'MemberExpression', 'CallExpression', 'ConditionalExpression', 'LogicalExpression'].includes(
    type,
  );
}
