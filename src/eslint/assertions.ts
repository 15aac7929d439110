import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { linksOf, nameOf, namesOf } from './chain.js';
import { WAITING_MATCHERS, WAITS } from './names.js';
import { expressionOf, unwrap, withoutAwait } from './tree.js';
import { definitionOf, originOf, variableOf } from './variables.js';

/** A chain such as `expect.soft(subject).not.toBe(expected)`. */
interface Expectation {
  /** The call that takes the subject. */
  start: CallExpression;
  /** `soft`, `poll` or `element`. It is empty for a plain `expect`. */
  variant: string;
  /** The steps after the subject. At least one has a name. */
  rest: Node[];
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
  return rest.some(nameOf) ? { start, variant, rest } : undefined;
}

/** One check that is made at once, in the same form whichever library makes it. */
export interface Assertion {
  node: Node;
  /** `counted` is the runner's own `expect`. `opaque` is known to check something, but not what else it does. */
  style: 'counted' | 'library' | 'opaque';
  /** The matcher and the names before it, such as `not` and `resolves`. */
  names: string[];
  subject: Node | undefined;
  /** The steps that do the checking, as against those that read the subject. */
  links: Node[];
}

const ASSERT_MODULE = /^(assert|assert\/strict|uvu\/assert):|^(chai|vitest|sinon):assert\b/;

function fromExpectation(node: Node, { start, variant, rest }: Expectation, source: SourceCode): Assertion | undefined {
  const names = rest.map(nameOf).filter(Boolean);
  const origin = originOf(start.callee, source);
  const waits = WAITING_MATCHERS.includes(names.at(-1)!) || variant === 'poll' || variant === 'element';
  if (waits || origin.startsWith('@playwright/')) return undefined;
  const isChai = origin.startsWith('chai:') || names[0] === 'to' || names[1] === 'to';
  // A soft assertion is a hard one inside a block, so its failure would skip the rest of the test.
  // A matcher that is not called checks nothing, unless it is one of Chai's properties.
  const isOpaque = variant === 'soft' || (!isChai && node.type !== 'CallExpression');
  const style = isChai ? 'library' : 'counted';
  return { node, style: isOpaque ? 'opaque' : style, names, subject: start.arguments[0], links: [start, ...rest] };
}

function fromCall(node: CallExpression, source: SourceCode): Assertion | undefined {
  const origin = originOf(node.callee, source);
  const names = namesOf(node.callee);
  const name = /:(?:.*\.)?(\w+)$/.exec(origin)?.[1] ?? nameOf(node.callee);
  const assertion: Assertion = { node, style: 'library', names: [name], subject: node.arguments[0], links: [node] };
  if (names[0] === 'console' || WAITS.includes(name)) return undefined;
  if (ASSERT_MODULE.test(origin) || names.slice(-2).includes('assert') || name === 'refuteReceived') return assertion;
  if (/^get(All)?By[A-Z]/.test(name) && /^(screen|within|(get|find)\w+|view|utils|canvas)$/.test(names[0]!)) {
    return { ...assertion, subject: node, links: [] };
  }
  // As methods, these names belong to stubs: `stub.expectOnce(…)` checks nothing yet.
  const isHelper = node.callee.type === 'Identifier' && /^(expect|assert)(?!Type|Eventually)[A-Z]/.test(name);
  return isHelper || name === 'assertReceived' ? { ...assertion, style: 'opaque' } : undefined;
}

/** The assertion that `statement` makes at once. An assertion that waits does not depend on a sleep. */
export function assertionAt(statement: Node, source: SourceCode): Assertion | undefined {
  const node = withoutAwait(expressionOf(statement) ?? statement);
  if (node.type !== 'CallExpression' && node.type !== 'MemberExpression') return undefined;
  const expectation = expectationOf(node, source);
  if (expectation) return fromExpectation(node, expectation, source);
  const links = linksOf(node);
  const should = links.slice(0, -1).findIndex((link, index) => index > 0 && nameOf(link) === 'should');
  if (should === -1) return node.type === 'CallExpression' ? fromCall(node, source) : undefined;
  return { node, style: 'library', names: namesOf(node), subject: links[should - 1], links: links.slice(should) };
}
