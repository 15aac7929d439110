import type { SourceCode } from 'eslint';
import type { CallExpression, Node } from 'estree';
import { callOf, callTaking, nameOf, namesOf } from '../syntax/chain.js';
import { functionAround, nodesIn, parentOf, withWrappers } from '../syntax/tree.js';
import { variableOf } from '../syntax/variables.js';

/** Where a promise is lost. */
export interface Drop {
  /** The expression that needs the `await`. There is none where an `await` would not help, as in `forEach`. */
  promise?: Node;
}

const COMBINATOR = /^Promise\.(all|allSettled|any|race|resolve)$/;

/** Whether `node` names a parameter that ends a test or settles a promise, such as `done` or `resolve`. */
export function isCompletionCallback(node: Node, source: SourceCode): boolean {
  const variable = variableOf(node, source);
  if (variable?.defs[0]?.type !== 'Parameter') return false;
  const isCalled = variable.references.some(({ identifier }) => callOf(identifier as Node));
  const receiver = callTaking(variable.defs[0].node);
  const isOfExecutor = receiver !== undefined && nameOf(receiver.callee) === 'Promise';
  return isCalled || isOfExecutor || /^(done|cb|callback|next)$/.test(variable.name);
}

function dropOfChain(chain: CallExpression, source: SourceCode): Drop | undefined {
  const handlers = chain.arguments.flatMap((handler) => nodesIn(handler, source));
  return handlers.some((node) => isCompletionCallback(node, source)) ? undefined : dropOf(chain, source);
}

/** A promise that a callback returns is lost in `forEach`, and in a `map` whose result is lost. */
function dropOfResult(result: Node, source: SourceCode): Drop | undefined {
  const callback = functionAround(result);
  const call = callback && callTaking(callback);
  if (!call) return undefined;
  if (nameOf(call.callee) === 'forEach') return {};
  return nameOf(call.callee) === 'map' ? dropOfList(call, source) : undefined;
}

function dropOfList(list: Node, source: SourceCode): Drop | undefined {
  const call = callTaking(list);
  if (call) return COMBINATOR.test(namesOf(call.callee).join('.')) ? dropOf(call, source) : undefined;
  // Awaiting a list does not await the promises in it.
  const parent = parentOf(withWrappers(list))!;
  const user = parent.type === 'AwaitExpression' ? parentOf(parent)! : parent;
  return user.type === 'ExpressionStatement' ? {} : undefined;
}

/** Follows a promise outwards, and says where it is lost. One that is stored, passed on or marked `void` is not. */
export function dropOf(expression: Node, source: SourceCode): Drop | undefined {
  const promise = withWrappers(expression);
  const parent = parentOf(promise)!;
  const ifLost = (outer: Drop | undefined): Drop | undefined => outer && { promise };
  switch (parent.type as string) {
    case 'ExpressionStatement':
    case 'IfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'ForStatement':
      return { promise };
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return dropOfResult(promise, source);
    case 'ArrayExpression':
      return dropOfList(parent, source);
  }
  if (parent.type === 'UnaryExpression') return parent.operator === '!' ? { promise } : undefined;
  if (parent.type === 'SequenceExpression') {
    return parent.expressions.at(-1) === promise ? ifLost(dropOf(parent, source)) : { promise };
  }
  if (parent.type === 'ConditionalExpression') {
    return parent.test === promise ? { promise } : ifLost(dropOf(parent, source));
  }
  if (parent.type === 'LogicalExpression') return ifLost(dropOf(parent, source));
  const chain = /^(then|catch|finally)$/.test(nameOf(parent)) && parent.type === 'MemberExpression' && callOf(parent);
  return chain ? dropOfChain(chain, source) : undefined;
}
