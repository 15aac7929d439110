import type { SourceCode } from 'eslint';
import type { CallExpression, NewExpression, Node } from 'estree';
import { nameOf, namesOf } from './chain.js';
import { expressionOf, isFunction, unwrap, withoutAwait } from './tree.js';
import { definitionOf, exportCalledBy, originalNameOf, variableOf } from './variables.js';

/** The expression that a function evaluates, if it does nothing else but declare variables. */
function soleExpressionOf(node: Node | undefined): Node | undefined {
  if (!node || !isFunction(node)) return undefined;
  if (node.body.type !== 'BlockStatement') return unwrap(node.body);
  const step = node.body.body.find(({ type }) => type !== 'VariableDeclaration');
  return step && step === node.body.body.at(-1) ? expressionOf(step) : undefined;
}

function isSetTimeout(node: Node | undefined, source: SourceCode): boolean {
  return !!node && [node, definitionOf(node, source)].some((name) => originalNameOf(name, source) === 'setTimeout');
}

/** The call of `setTimeout` in `new Promise((resolve) => setTimeout(resolve, …))`. */
function timerIn({ callee, arguments: [executor] }: NewExpression, source: SourceCode): CallExpression | undefined {
  if (nameOf(callee) !== 'Promise' || !executor || !isFunction(executor)) return undefined;
  const body = soleExpressionOf(executor);
  const timer = body?.type === 'UnaryExpression' ? body.argument : body;
  if (timer?.type !== 'CallExpression' || !isSetTimeout(timer.callee, source)) return undefined;
  const [[callback], [resolve]] = [timer.arguments, executor.params];
  const step = soleExpressionOf(callback);
  // `() => resolve(finish())` does work of its own.
  const isPlainCall = step?.type === 'CallExpression' && step.arguments.every(({ type }) => type !== 'CallExpression');
  const called = isPlainCall ? step.callee : callback;
  return called && resolve && nameOf(called) === nameOf(resolve) ? timer : undefined;
}

function isPromisedTimer(call: CallExpression, source: SourceCode): boolean {
  if (exportCalledBy(call, source) === 'timer' || namesOf(call.callee).join('.') === 'scheduler.wait') return true;
  const made = definitionOf(call.callee, source);
  return (
    made.type === 'CallExpression' && nameOf(made.callee) === 'promisify' && isSetTimeout(made.arguments[0], source)
  );
}

const HOLDER_OF_HELPERS = /util|helper|tool|harness|support|^(this|ctx|context|Promise|Bluebird|time|timers?)$/i;

function isNamedAsSleep(callee: Node, names: string[], source: SourceCode): boolean {
  if (callee.type !== 'MemberExpression') {
    return names.includes(nameOf(callee)) || names.includes(originalNameOf(callee, source));
  }
  if (names.includes(namesOf(callee).join('.'))) return true;
  if (!names.includes(nameOf(callee))) return false;
  const holder = source.getText(callee.object);
  // A clock that the test made up does not sleep in real time.
  if (!/^(wait|delay)$/.test(nameOf(callee))) return !/clock|fake|mock|virtual/i.test(holder);
  // Many other things have these names: `transaction.wait(2)` counts blocks, and `job.delay(100)` sets an option.
  const isImported = variableOf(callee.object, source)?.defs[0]?.type === 'ImportBinding';
  return isImported || namesOf(definitionOf(callee.object, source))[0] === 'require' || HOLDER_OF_HELPERS.test(holder);
}

/** Whether `argument` is a condition or the name of an event, which many a `wait` takes in place of a length. */
function isCondition(argument: Node, source: SourceCode): boolean {
  const value = definitionOf(argument, source);
  return isFunction(value) || (value.type === 'Literal' && /^['"]\D/.test(value.raw!));
}

/** The milliseconds of a sleep, as the file writes them. A timer that is given none has 0. */
type Length = Node | 0;

function lengthOf(
  expression: Node | undefined,
  names: string[],
  source: SourceCode,
  helpers: Node[] = [],
): Length | undefined {
  const node = expression && withoutAwait(expression);
  const timer = node?.type === 'NewExpression' && timerIn(node, source);
  if (timer) return timer.arguments[1] ?? 0;
  if (node?.type !== 'CallExpression') return undefined;
  const [first] = node.arguments;
  if (nameOf(node.callee) === 'act') return lengthOf(soleExpressionOf(first), names, source, helpers);
  if (isPromisedTimer(node, source)) return first ?? 0;
  if (!isNamedAsSleep(unwrap(node.callee), names, source)) return undefined;

  const helper = definitionOf(node.callee, source);
  if (!isFunction(helper)) {
    const lacksLength = nameOf(node.callee) === 'wait' && (!first || first.type === 'CallExpression');
    return lacksLength || node.arguments.some((part) => isCondition(part, source)) ? undefined : (first ?? node);
  }
  if (helpers.includes(helper)) return undefined;
  // A helper that the file defines is judged by its body, which may poll or move a fake clock instead.
  const length = lengthOf(soleExpressionOf(helper), names, source, [...helpers, helper]);
  const [parameter] = helper.params;
  if (!length || !parameter) return length;
  if (parameter.type === 'AssignmentPattern') return first ?? parameter.right;
  return first ?? (nameOf(length) === nameOf(parameter) ? 0 : length);
}

/** Whether `statement` only awaits a sleep that is not of 0 ms. `names` are those of the helpers that sleep. */
export function isSleep(statement: Node, names: string[], source: SourceCode): boolean {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AwaitExpression') return false;
  const length = lengthOf(statement.expression, names, source);
  return !!length && source.getText(definitionOf(length, source)) !== '0';
}
