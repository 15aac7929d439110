import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { linksOf, nameOf, namesOf } from './chain.js';
import { INSTANT_CHECKS, WAITING_MATCHERS, WAITS } from './names.js';
import { expressionOf, isFunction, nodesIn, withoutAwait } from './tree.js';
import { exportCalledBy, originalNameOf } from './variables.js';

/** The call that takes the subject, in a chain such as `expect.soft(subject).not.toBe(expected)`. */
export function expectationOf(chain: Node, source: SourceCode): CallExpression | undefined {
  const start = linksOf(chain).find((link) => link.type === 'CallExpression');
  if (!start || start === chain) return undefined;
  return linksOf(start.callee).some((link) => originalNameOf(link, source) === 'expect') ? start : undefined;
}

function isAssertingCall(call: CallExpression, source: SourceCode): boolean {
  const name = originalNameOf(call.callee, source);
  const names = namesOf(call.callee);
  if (names[0] === 'console' || WAITS.includes(name)) return false;
  if (exportCalledBy(call, source) === 'assertion' || names.slice(-2).includes('assert')) return true;
  // As methods, such names belong to stubs: `stub.expectOnce(…)` checks nothing yet.
  const isHelper = call.callee.type === 'Identifier' && /^(expect|assert)(?!Type|Eventually)[A-Z]/.test(name);
  return isHelper || INSTANT_CHECKS.includes(name) || /^get(All)?By[A-Z]/.test(name);
}

/** The subject of `node`, if it asserts at once. An assertion that waits does not depend on a sleep. */
function subjectOf(node: Node, source: SourceCode): Node | undefined {
  const start = expectationOf(node, source);
  if (start) {
    const isPolled = /^(poll|element)$/.test(nameOf(start.callee)) || exportCalledBy(start, source) === 'playwright';
    return isPolled || WAITING_MATCHERS.includes(namesOf(node).at(-1)!) ? undefined : start;
  }
  if (node.type === 'CallExpression' && isAssertingCall(node, source)) return node.arguments[0] ?? node;
  return linksOf(node).find((link) => link.type === 'MemberExpression' && link !== node && nameOf(link) === 'should');
}

/** Calls that bring a rendered component up to date, and change nothing that a test is about. */
const REFRESH = /^(update|detectChanges|\$?nextTick|flushPromises)$/;

/** Whether `statement` only takes a value, prints one or refreshes the view. */
function isPreparation(statement: Node): boolean {
  const step = withoutAwait(expressionOf(statement) ?? statement);
  if (step.type === 'AssignmentExpression') {
    return step.left.type === 'Identifier' && withoutAwait(step.right).type === 'CallExpression';
  }
  if (step.type !== 'CallExpression') return step.type === 'VariableDeclaration' || step.type === 'EmptyStatement';
  return (REFRESH.test(nameOf(step.callee)) && step.arguments.length === 0) || namesOf(step)[0] === 'console';
}

/** The statements that a branch, a loop or a `forEach` runs. */
function bodyOf(statement: Node): Node[] {
  if (statement.type === 'BlockStatement') return statement.body;
  if (statement.type === 'IfStatement') return [statement.consequent, statement.alternate ?? []].flat();
  if (/^For(Of|In)?Statement$/.test(statement.type)) return [(statement as { body: Node }).body];
  // With a `catch`, the assertion is a question and not a check.
  if (statement.type === 'TryStatement') return statement.handler ? [] : [statement.block];
  const call = expressionOf(statement);
  const callback = call?.type === 'CallExpression' && nameOf(call.callee) === 'forEach' && call.arguments[0];
  return callback && isFunction(callback) ? [callback.body] : [];
}

/** The subject of the first assertion from `start` on, and the steps that prepare it. Nothing, if the test acts first. */
export function firstCheckIn(block: Node[], start: number, source: SourceCode): Node[] | undefined {
  for (let index = start; index < block.length; index++) {
    const statement = block[index]!;
    const subject = subjectOf(withoutAwait(expressionOf(statement) ?? statement), source);
    const check = subject ? [subject] : firstCheckIn(bodyOf(statement), 0, source);
    if (check) return [...block.slice(start, index), ...check];
    if (!isPreparation(statement)) break;
  }
  return undefined;
}

export function readsClock(code: Node, source: SourceCode): boolean {
  return nodesIn(code, source).some((node) =>
    node.type === 'NewExpression'
      ? nameOf(node.callee) === 'Date' && node.arguments.length === 0
      : /^(Date\.now|performance\.now|process\.(hrtime|uptime))$/.test(namesOf(node).join('.')),
  );
}
