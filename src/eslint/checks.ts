import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { type Assertion, assertionAt } from './assertions.js';
import { isHarmless, isNamedAsAction, readsClock } from './calls.js';
import { nameOf, namesOf } from './chain.js';
import {
  expressionOf,
  functionAround,
  isFunction,
  isInside,
  memoize,
  nodesIn,
  parentOf,
  withoutAwait,
} from './tree.js';

/** The statements that check what a sleep waited for: those up to the last assertion before the test acts again. */
export interface Checks {
  statements: Node[];
  assertions: Assertion[];
  /** Every node of the statements, but for the steps that do the checking. */
  reads: Node[];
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
  const isStored = expression.type === 'AssignmentExpression' && expression.left.type === 'Identifier';
  const storesCall = isStored && withoutAwait(expression.right).type === 'CallExpression';
  if (statement.type !== 'VariableDeclaration' && !storesCall) return statement.type === 'EmptyStatement';
  return nodesIn(statement, source)
    .filter((node) => node.type === 'CallExpression')
    .every((call) => !isNamedAsAction(call) && !/^(wait|find(All)?By[A-Z])/.test(nameOf(call.callee)));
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

function checksIn(block: Node[], start: number, source: SourceCode): Omit<Checks, 'reads'> {
  const assertions: Assertion[] = [];
  let end = start;
  for (let index = start; index < block.length; index++) {
    const statement = block[index]!;
    const assertion = assertionAt(statement, source);
    const found = assertion ? [assertion] : checksIn(bodyOf(statement), 0, source).assertions;
    if (found.length > 0) end = index + 1;
    else if (!isPreparation(statement, source)) break;
    assertions.push(...found);
  }
  return { statements: block.slice(start, end), assertions };
}

const positionsIn = memoize((block: Node[]) => new Map(block.map((statement, index) => [statement, index])));

export function checksAfter(sleep: Node, source: SourceCode): Checks {
  const { body, consequent } = parentOf(sleep) as { body?: unknown; consequent?: unknown };
  const block = [body, consequent].find((list): list is Node[] => Array.isArray(list)) ?? [sleep];
  const { statements, assertions } = checksIn(block, positionsIn(block, source).get(sleep)! + 1, source);
  const checking = new Set(assertions.flatMap(({ links }) => links));
  const reads = statements.flatMap((statement) => nodesIn(statement, source).filter((node) => !checking.has(node)));
  return { statements, assertions, reads };
}

/** Whether the first assertion is about the time that has passed. Then the sleep is what is being tested. */
export function measuresTime({ reads, assertions: [first] }: Checks, source: SourceCode): boolean {
  const subject = first?.subject;
  if (!subject) return false;
  const times = new Set<string>();
  const isTime = (node: Node): boolean => readsClock(node) || (node.type === 'Identifier' && times.has(node.name));
  for (const node of reads) {
    if (node.type !== 'VariableDeclarator' && node.type !== 'AssignmentExpression') continue;
    if (nodesIn(node, source).some(isTime)) times.add(nameOf('id' in node ? node.id : node.left));
  }
  return nodesIn(subject, source).some(isTime);
}

/** Matchers that write a snapshot, or that call their subject. */
const ACTING_MATCHER = /snapshot|throw|^(change|increase|decrease)/i;
const ASYNC_MATCHER = /^(resolves|rejects|eventually|toResolve|toReject|doesNotReject)$/;
const JUMP = /^(Return|Break|Continue)Statement$/;

function canRepeatAssertion({ node, style, names, subject }: Assertion): boolean {
  if (style === 'opaque' || names.some((name) => ACTING_MATCHER.test(name))) return false;
  if (names.includes('toHaveReceived') && !names.includes('not')) return false;
  const isAwaitedCall = parentOf(node)?.type === 'AwaitExpression' && subject?.type === 'CallExpression';
  return isAwaitedCall || !names.some((name) => ASYNC_MATCHER.test(name));
}

/** Whether the checks can move into a block, and run there any number of times, with no other change to the test. */
export function canRepeat({ statements, assertions, reads }: Checks, source: SourceCode): boolean {
  const range: [number, number] = [statements[0]!.range![0], statements.at(-1)!.range![1]];
  const canMove = (node: Node): boolean => {
    if (JUMP.test(node.type)) return isInside(functionAround(node) ?? source.ast, range);
    // Nothing awaits the async callback of a `forEach`.
    if (node.type !== 'VariableDeclaration') return !Reflect.get(node, 'async');
    const uses = source.getDeclaredVariables(node).flatMap(({ references }) => references);
    return uses.every(({ identifier }) => isInside(identifier as Node, range));
  };
  return (
    assertions.every(canRepeatAssertion) && reads.every((node) => canMove(node) && isHarmless(node, range, source))
  );
}
