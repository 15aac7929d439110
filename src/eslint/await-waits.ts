import type { Rule, SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';
import { expectationOf } from './assertions.js';
import { isModule } from './import.js';
import { WAITING_MATCHERS, WAITS } from './names.js';
import {
  ancestorsOf,
  callOf,
  callTaking,
  functionAround,
  isFunction,
  nameOf,
  namesOf,
  nodesIn,
  parentOf,
  unwrap,
  withWrappers,
} from './syntax.js';
import { testDeclaredWith } from './test-code.js';
import { originOf, variableOf } from './variables.js';

/** Whether `node` holds an HTTP stub, by where its value comes from or by its declared type. */
function isStub(node: Node, source: SourceCode): boolean {
  if (originOf(node, source) === 'expect-eventually/http:startHttpStub()') return true;
  const declared = variableOf(unwrap(node), source)?.identifiers[0] as
    { typeAnnotation?: { typeAnnotation: { typeName?: Node } } } | undefined;
  const type = declared?.typeAnnotation?.typeAnnotation.typeName;
  return type !== undefined && originOf(type, source) === 'expect-eventually/http:HttpStub';
}

/** The name of the wait that `call` starts, if it is one of this package's. */
export function waitStartedBy(call: CallExpression, source: SourceCode): string | undefined {
  const callee = unwrap(call.callee);
  const name = nameOf(callee);
  if (WAITING_MATCHERS.includes(name) && expectationOf(call, source)) return name;
  if (name === 'verify' && callee.type === 'MemberExpression' && isStub(callee.object, source)) return name;

  const [module, path = ''] = originOf(callee, source).split(':');
  if (module === 'expect-eventually/http') return path === 'startHttpStub().verify' ? 'verify' : undefined;
  if (module !== 'expect-eventually') return undefined;
  if (/^expectEventually\(\)(\.\w+)+$/.test(path)) return 'expectEventually';
  return WAITS.includes(path) || path === 'tryWait' ? path : undefined;
}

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

/** Only a runner is sure to await a function that becomes async, and Jest refuses an async test that takes `done`. */
function canBecomeAsync(node: FunctionNode, source: SourceCode): boolean {
  const takesDone = node.params.some((parameter) => isCompletionCallback(parameter, source));
  const hasReturnType = Boolean(Reflect.get(node, 'returnType'));
  return testDeclaredWith(node, source) !== undefined && !takesDone && !hasReturnType && !node.generator;
}

function suggestAwait(promise: Node, context: Rule.RuleContext): Rule.SuggestionReportDescriptor[] {
  const addAwait = (fixer: Rule.RuleFixer): Rule.Fix[] => {
    // `await` binds more tightly than a cast does.
    const isCast = /^TS(As|Satisfies)Expression$/.test(promise.type);
    if (!isCast) return [fixer.insertTextBefore(promise, 'await ')];
    return [fixer.insertTextBefore(promise, 'await ('), fixer.insertTextAfter(promise, ')')];
  };
  const around = ancestorsOf(promise).find((node) => isFunction(node) || node.type === 'ClassBody');
  if (!around) return isModule(context) ? [{ messageId: 'addAwait', fix: addAwait }] : [];
  if (!isFunction(around)) return [];
  if (around.async) return [{ messageId: 'addAwait', fix: addAwait }];
  if (!canBecomeAsync(around, context.sourceCode)) return [];
  return [{ messageId: 'addAsync', fix: (fixer) => [fixer.insertTextBefore(around, 'async '), ...addAwait(fixer)] }];
}

/** Reports a wait of this package whose promise is dropped. */
export const awaitWaits: Rule.RuleModule = {
  meta: {
    type: 'problem',
    docs: { description: 'Require a wait of expect-eventually to be awaited or returned', recommended: true },
    // Not an automatic fix: if a later line causes what the wait is for, the `await` belongs after that line.
    hasSuggestions: true,
    schema: [],
    messages: {
      dropped: '{{name}} is not awaited, so the test goes on without its result. Await or return it.',
      addAwait: 'Add "await".',
      addAsync: 'Add "await", and make the function async.',
    },
  },
  create(context) {
    return {
      CallExpression(node) {
        const drop = dropOf(node, context.sourceCode);
        const name = drop && waitStartedBy(node, context.sourceCode);
        if (!name) return;
        const suggest = drop.promise ? suggestAwait(drop.promise, context) : [];
        context.report({ node, messageId: 'dropped', data: { name }, suggest });
      },
    };
  },
};
