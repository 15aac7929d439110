import type { SourceCode } from 'eslint';
import type { CallExpression, NewExpression, Node } from 'estree';
import { nameOf } from '../syntax/chain.js';
import { originOf } from '../syntax/origin.js';
import { isFunction, soleExpressionOf, unwrap } from '../syntax/tree.js';
import { definitionOf } from '../syntax/variables.js';

const PROMISED_TIMER = /^(timers\/promises:|timers:promises\.)(setTimeout|scheduler\.wait)$|^:scheduler\.wait$/;

function isSetTimeout(node: Node | undefined, source: SourceCode): boolean {
  return node !== undefined && /^(timers)?:setTimeout$/.test(originOf(node, source));
}

/** Whether `callback` calls `resolve` and does nothing else. */
function onlyResolves(callback: Node, resolve: string): boolean {
  if (unwrap(callback).type === 'Identifier') return nameOf(callback) === resolve;
  const call = soleExpressionOf(unwrap(callback));
  if (call?.type !== 'CallExpression' || !onlyResolves(call.callee, resolve)) return false;
  return call.arguments.every(({ type }) =>
    ['Literal', 'Identifier', 'UnaryExpression', 'ObjectExpression'].includes(type),
  );
}

/** The call of `setTimeout` in `new Promise((resolve) => setTimeout(resolve, …))`. */
export function timerIn(promise: NewExpression, source: SourceCode): CallExpression | undefined {
  const [executor] = promise.arguments;
  if (nameOf(promise.callee) !== 'Promise' || !executor || !isFunction(executor)) return undefined;
  const body = soleExpressionOf(executor);
  const timer = body?.type === 'UnaryExpression' && body.operator === 'void' ? body.argument : body;
  if (timer?.type !== 'CallExpression' || !isSetTimeout(timer.callee, source)) return undefined;
  const [[callback], [resolve]] = [timer.arguments, executor.params];
  return callback && resolve?.type === 'Identifier' && onlyResolves(callback, resolve.name) ? timer : undefined;
}

/** Whether `callee` is one of Node's timers that return a promise, or `promisify(setTimeout)`. */
export function isPromisedTimer(callee: Node, source: SourceCode): boolean {
  if (PROMISED_TIMER.test(originOf(callee, source))) return true;
  const made = definitionOf(callee, source);
  if (made.type !== 'CallExpression' || !isSetTimeout(made.arguments[0], source)) return false;
  return nameOf(made.callee) === 'promisify' || originOf(made.callee, source) === 'util:promisify';
}
