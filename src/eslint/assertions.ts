import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { WAITING_MATCHERS, WAITS } from './names.js';
import { linksOf, nameOf, namesOf, soleExpressionOf, unwrap, withoutAwait } from './syntax.js';
import { definitionOf, originOf, variableOf } from './variables.js';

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

/** One check, in the same form whichever library makes it. */
export interface Assertion {
  node: Node;
  /** `expect` is the runner's own. `other` is known by its name only, so nothing is known of what it checks. */
  style: 'expect' | 'soft' | 'library' | 'query' | 'other' | 'wait';
  subject: Node | undefined;
  /** The names between the subject and the matcher, such as `not` and `resolves`. */
  modifiers: string[];
  matcher: string;
  expected: Node[];
}

const ASSERT_MODULE = /^(assert|assert\/strict|uvu\/assert):|^(chai|vitest|sinon):assert\b/;
const TAKES_EXPECTED = /equal|match|include|length|count|with|above|below|least|most|instance|type|^is(Not)?$/i;

function fromExpectation(node: Node, expectation: Expectation, source: SourceCode): Assertion {
  const { start, variant, names, expected } = expectation;
  const matcher = names.at(-1)!;
  const origin = originOf(start.callee, source);
  const base = { node, subject: start.arguments[0], modifiers: names.slice(0, -1), matcher, expected };
  const waits = WAITING_MATCHERS.includes(matcher) || variant === 'poll' || variant === 'element';
  if (waits || origin.startsWith('@playwright/')) {
    return { ...base, style: 'wait', subject: base.subject && (soleExpressionOf(base.subject) ?? base.subject) };
  }
  if (variant === 'soft') return { ...base, style: 'soft' };
  // A matcher that is not called checks nothing, unless it is one of Chai's properties.
  const isChai = origin.startsWith('chai:') || names[0] === 'to' || names[1] === 'to';
  if (!isChai && node.type !== 'CallExpression') return { ...base, style: 'other' };
  return { ...base, style: isChai ? 'library' : 'expect' };
}

/** `expectEventually(probe).toBe(1)`, which says of the probe's value what `expect` would. */
function fromExpectEventually(node: CallExpression): Assertion | undefined {
  const [, ...names] = namesOf(node);
  const probe = linksOf(node).find((link) => link.type === 'CallExpression')?.arguments[0];
  const matcher = names.pop();
  if (!probe || !matcher) return undefined;
  const subject = soleExpressionOf(probe) ?? probe;
  return { node, style: 'wait', subject, modifiers: names, matcher, expected: node.arguments };
}

function fromAssert(node: CallExpression, matcher: string): Assertion {
  const [first, ...rest] = node.arguments;
  const base = { node, style: 'library' as const, modifiers: [] };
  if (matcher === 'ok' && first?.type === 'BinaryExpression' && /^[!=]==?$/.test(first.operator)) {
    const comparison = first.operator.startsWith('!') ? 'notEqual' : 'equal';
    return { ...base, subject: first.left, matcher: comparison, expected: [first.right] };
  }
  return { ...base, subject: first, matcher, expected: TAKES_EXPECTED.test(matcher) ? rest.slice(0, 1) : [] };
}

function fromCall(node: CallExpression, source: SourceCode): Assertion | undefined {
  const origin = originOf(node.callee, source);
  const names = namesOf(node.callee);
  const name = /:(?:.*\.)?(\w+)$/.exec(origin)?.[1] ?? nameOf(node.callee);
  const base = { node, subject: node.arguments[0], modifiers: [], matcher: name, expected: node.arguments.slice(1) };
  if (names[0] === 'console') return undefined;
  if (names[0] === 'expectEventually') return fromExpectEventually(node);
  if (ASSERT_MODULE.test(origin) || names.slice(-2).includes('assert')) {
    return fromAssert(node, origin.endsWith(':') || /^(assert|strict)$/.test(name) ? 'ok' : name);
  }
  if (name === 'refuteReceived') return { ...base, style: 'library' };
  if (/^(get|find)(All)?By[A-Z]/.test(name) && /^(screen|within|(get|find)\w+|view|utils|canvas)$/.test(names[0]!)) {
    return { ...base, style: name.startsWith('get') ? 'query' : 'wait', subject: node, matcher: 'ok', expected: [] };
  }
  if (WAITS.includes(name)) return undefined;
  // As methods, these names belong to stubs: `stub.expectOnce(…)` checks nothing yet.
  const isHelper = node.callee.type === 'Identifier' && /^(expect|assert)(?!Type|Eventually)[A-Z]/.test(name);
  return isHelper || name === 'assertReceived' ? { ...base, style: 'other' } : undefined;
}

/** The assertion that `expression` is, if it is one. */
export function assertionOf(expression: Node, source: SourceCode): Assertion | undefined {
  const node = withoutAwait(expression);
  if (node.type !== 'CallExpression' && node.type !== 'MemberExpression') return undefined;
  const expectation = expectationOf(node, source);
  if (expectation) return fromExpectation(node, expectation, source);
  const usesShould = linksOf(node).slice(1, -1).map(nameOf).includes('should') && nameOf(node) !== 'should';
  if (usesShould) return { node, style: 'other', subject: undefined, modifiers: [], matcher: '', expected: [] };
  return node.type === 'CallExpression' ? fromCall(node, source) : undefined;
}
