import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { type Assertion, assertionOf } from './assertions.js';
import { purposeOf } from './calls.js';
import { expressionOf, isFunction, nameOf, namesOf, nodesIn, statementsAfter, withoutAwait } from './syntax.js';

/** The assertion that `statement` makes at once. An assertion that waits does not depend on a sleep. */
export function assertionAt(statement: Node, source: SourceCode): Assertion | undefined {
  const assertion = assertionOf(expressionOf(statement) ?? statement, source);
  return assertion?.style === 'wait' ? undefined : assertion;
}

/** Calls that bring a rendered component up to date, and change nothing that a test is about. */
const REFRESH = /^(update|detectChanges|\$?nextTick|flushPromises)$/;

/** Whether `statement` only takes a value, prints one or refreshes the view. */
function isPreparation(statement: Node, source: SourceCode): boolean {
  const expression = withoutAwait(expressionOf(statement) ?? statement);
  if (expression.type === 'CallExpression') {
    const isRefresh = REFRESH.test(nameOf(expression.callee)) && expression.arguments.length === 0;
    return isRefresh || namesOf(expression)[0] === 'console';
  }
  const storesCall =
    expression.type === 'AssignmentExpression' &&
    expression.left.type === 'Identifier' &&
    withoutAwait(expression.right).type === 'CallExpression';
  if (statement.type !== 'VariableDeclaration' && !storesCall) return statement.type === 'EmptyStatement';
  return nodesIn(statement, source).every((node) => {
    if (node.type !== 'CallExpression') return true;
    const purpose = purposeOf(node, source);
    return (purpose === 'reads' || purpose === 'unknown') && !/^(wait|find(All)?By[A-Z])/.test(nameOf(node.callee));
  });
}

/** The statements that a branch, a loop or a `forEach` runs. */
function bodyOf(statement: Node): Node[] {
  if (statement.type === 'BlockStatement') return statement.body;
  if (statement.type === 'IfStatement') return [statement.consequent];
  if (/^For(Of|In)?Statement$/.test(statement.type)) return [(statement as { body: Node }).body];
  // With a `catch`, the assertion is a question and not a check.
  if (statement.type === 'TryStatement') return statement.handler ? [] : [statement.block];
  const call = expressionOf(statement);
  const callback = call?.type === 'CallExpression' && nameOf(call.callee) === 'forEach' && call.arguments[0];
  return callback && isFunction(callback) ? [callback.body] : [];
}

function checksIn(statements: Node[], source: SourceCode): Node[] {
  const asserts = (statement: Node): boolean =>
    assertionAt(statement, source) !== undefined || checksIn(bodyOf(statement), source).length > 0;
  const action = statements.findIndex((statement) => !asserts(statement) && !isPreparation(statement, source));
  const checks = action === -1 ? statements : statements.slice(0, action);
  return checks.slice(0, checks.findLastIndex(asserts) + 1);
}

/** The statements that check what a sleep waited for: those up to the last assertion before the test acts again. */
export function checksAfter(sleep: Node, source: SourceCode): Node[] {
  return checksIn(statementsAfter(sleep), source);
}

/** Whether the checks are about the time that has passed. Then the sleep is what is being tested. */
export function measuresTime(checks: Node[], source: SourceCode): boolean {
  return checks
    .flatMap((statement) => nodesIn(statement, source))
    .some((node) => {
      if (node.type === 'NewExpression') return nameOf(node.callee) === 'Date' && node.arguments.length === 0;
      if (node.type !== 'CallExpression') return false;
      return /^(Date\.now|performance\.now|process\.(hrtime|uptime))/.test(namesOf(node).join('.'));
    });
}
