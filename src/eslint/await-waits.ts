import type { Rule, Scope, SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';
import { expectationOf } from './assertions.js';
import { callOf, callTaking, nameOf, namesOf } from './chain.js';
import { isModule } from './import.js';
import { WAITING_MATCHERS, WAITS } from './names.js';
import { testDeclaredWith } from './test-code.js';
import { functionAround, isFunction, isInside, memoize, nodesIn, parentOf, unwrap, withWrappers } from './tree.js';
import { originOf, usesOf, variableOf } from './variables.js';

/** Whether `node` is declared with the type of an HTTP stub. */
function isStub(node: Node, source: SourceCode): boolean {
  const declared = variableOf(unwrap(node), source)?.identifiers[0] as
    { typeAnnotation?: { typeAnnotation: { typeName?: Node } } } | undefined;
  const type = declared?.typeAnnotation?.typeAnnotation.typeName;
  return type !== undefined && originOf(type, source) === 'expect-eventually/http:HttpStub';
}

/** The name of the wait that `call` starts, if it is one of this package's. */
function waitStartedBy(call: CallExpression, source: SourceCode): string | undefined {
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

/**
 * What becomes of a promise that is not stored, passed on or marked `void`. It is lost at an expression that needs an
 * `await`, it is lost in a loop where an `await` would not help, or it becomes a part of a function's own promise.
 */
type Fate = { needsAwait: Node } | { lostIn: string } | 'passed up';

const COMBINATOR = /^Promise\.(all|allSettled|any|race|resolve)$/;

/** Whether `variable` is a parameter that ends a test or settles a promise, such as `done` or `resolve`. */
const isCompletionCallback = memoize((variable: Scope.Variable): boolean => {
  if (variable.defs[0]?.type !== 'Parameter') return false;
  const isCalled = variable.references.some(({ identifier }) => callOf(identifier as Node));
  const receiver = callTaking(variable.defs[0].node);
  const isOfExecutor = receiver !== undefined && nameOf(receiver.callee) === 'Promise';
  return isCalled || isOfExecutor || /^(done|cb|callback|next)$/.test(variable.name);
});

/** Whether `code` reports its end to a callback from outside it, so that nobody needs its promise. */
function callsBack(code: Node, source: SourceCode): boolean {
  return nodesIn(code, source).some((node) => {
    const variable = variableOf(node, source);
    return variable && isCompletionCallback(variable, source) && !isInside(variable.defs[0]!.name, code.range!);
  });
}

function fateOfList(list: Node, source: SourceCode): Fate | undefined {
  const call = callTaking(list);
  if (call) return COMBINATOR.test(namesOf(call.callee).join('.')) ? fateOf(call, source) : undefined;
  // Awaiting a list does not await the promises in it.
  const parent = parentOf(withWrappers(list))!;
  const user = parent.type === 'AwaitExpression' ? parentOf(parent)! : parent;
  // Nor does a runner, if a test returns the list.
  const returner = /^(ReturnStatement|ArrowFunctionExpression)$/.test(user.type) && functionAround(list);
  const isLost = user.type === 'ExpressionStatement' || (returner && testDeclaredWith(returner, source));
  return isLost ? { lostIn: 'a list' } : undefined;
}

/** Follows a promise outwards. */
function fateOf(expression: Node, source: SourceCode): Fate | undefined {
  const promise = withWrappers(expression);
  const parent = parentOf(promise)!;
  const here = { needsAwait: promise };
  const asParent = (): Fate | undefined => {
    const fate = fateOf(parent, source);
    return typeof fate === 'object' && 'needsAwait' in fate ? here : fate;
  };
  if (/^(Expression|If|While|DoWhile|For)Statement$/.test(parent.type)) return here;
  if (/^(ReturnStatement|ArrowFunctionExpression|AwaitExpression)$/.test(parent.type)) return 'passed up';
  if (parent.type === 'ArrayExpression') return fateOfList(parent, source);
  if (parent.type === 'UnaryExpression') return parent.operator === '!' ? here : undefined;
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) === promise ? asParent() : here;
  if (parent.type === 'ConditionalExpression') return parent.test === promise ? here : asParent();
  if (parent.type === 'LogicalExpression') return asParent();
  const chain = parent.type === 'MemberExpression' && /^(then|catch|finally)$/.test(nameOf(parent)) && callOf(parent);
  return chain && !chain.arguments.some((handler) => callsBack(handler, source)) ? fateOf(chain, source) : undefined;
}

/** What becomes of the promises of the function at `use`: those of a call, or of a callback of `forEach` or `map`. */
function fateOfResults(use: Node, source: SourceCode): Fate | undefined {
  const call = callOf(use);
  if (call) return fateOf(call, source);
  const loop = callTaking(use);
  if (!loop) return undefined;
  // A library's `map(items, callback)`, such as Bluebird's, may return one promise for all.
  if (loop.arguments[0] !== withWrappers(use) && parentOf(loop)?.type === 'AwaitExpression') return undefined;
  if (nameOf(loop.callee) === 'forEach') return { lostIn: 'forEach' };
  return /^(map|flatMap)$/.test(nameOf(loop.callee)) ? fateOfList(loop, source) : undefined;
}

/** Only a runner is sure to await a function that becomes async, and Jest refuses an async test that takes `done`. */
function canBecomeAsync(node: FunctionNode, source: SourceCode): boolean {
  const takesDone = source.getDeclaredVariables(node).some((variable) => isCompletionCallback(variable, source));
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
  const around = context.sourceCode
    .getAncestors(promise)
    .findLast((node) => isFunction(node) || node.type === 'ClassBody');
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
      dropped: '{{name}} is not awaited, so the test goes on without its result. {{advice}}',
      addAwait: 'Add "await".',
      addAsync: 'Add "await", and make the function async.',
    },
  },
  create(context) {
    const source = context.sourceCode;
    /** The functions whose promise includes a wait, each with the name of its first wait. */
    const carriers = new Map<FunctionNode, string>();

    function follow(node: Node, fate: Fate | undefined, wait: string, name: string): void {
      if (!fate) return;
      if (fate === 'passed up') {
        const around = functionAround(node);
        if (around && !carriers.has(around)) carriers.set(around, wait);
      } else if ('needsAwait' in fate) {
        const suggest = suggestAwait(fate.needsAwait, context);
        context.report({ node, messageId: 'dropped', data: { name, advice: 'Await or return it.' }, suggest });
      } else {
        const advice = `Its promise is lost in ${fate.lostIn}: use for…of, or await Promise.all(…).`;
        context.report({ node, messageId: 'dropped', data: { name, advice } });
      }
    }

    return {
      CallExpression(node) {
        const wait = waitStartedBy(node, source);
        if (wait) follow(node, fateOf(node, source), wait, wait);
      },
      'Program:exit'() {
        // This loop also reaches the carriers that it adds itself, such as a helper that awaits another.
        for (const [carrier, wait] of carriers) {
          if (carrier.generator || callsBack(carrier, source)) continue;
          for (const use of usesOf(carrier, source) ?? [carrier]) {
            const name = `${nameOf(use) || 'This function'}, which runs ${wait},`;
            follow(callOf(use) ?? use, fateOfResults(use, source), wait, name);
          }
        }
      },
    };
  },
};
