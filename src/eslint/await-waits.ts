import type { Rule, Scope, SourceCode } from 'eslint';
import type { CallExpression, Function as FunctionNode, Node } from 'estree';
import { expectationOf } from './assertions.js';
import { callOf, callTaking, linksOf, nameOf, namesOf } from './chain.js';
import { WAITING_MATCHERS } from './names.js';
import { testDeclaredWith } from './test-code.js';
import { functionAround, isFunction, memoize, nodesIn, parentOf, withoutAwait, withWrappers } from './tree.js';
import { definitionOf, exportCalledBy, originalNameOf, usesOf, valuesOf, variableOf } from './variables.js';

/** Whether `variable` has the type of an HTTP stub, or takes its value from one. */
const holdsStub = memoize((variable: Scope.Variable, source): boolean => {
  const type = variable.identifiers
    .flatMap((name) => nodesIn(name, source))
    .find((node) => nameOf(node) === 'HttpStub');
  const imported = type && variableOf(type, source)?.defs[0]?.parent;
  if (imported?.type === 'ImportDeclaration') return imported.source.value === 'expect-eventually/http';
  return valuesOf(variable, source).some((value) => exportCalledBy(withoutAwait(value), source) === 'stub');
});

/** The name of the wait that `call` starts, if it is one of this package's. */
function waitStartedBy(call: CallExpression, source: SourceCode): string | undefined {
  const name = originalNameOf(call.callee, source);
  if (exportCalledBy(call, source) === 'wait') return name;
  if (WAITING_MATCHERS.includes(name)) return expectationOf(call, source) && name;
  if (name === 'verify') {
    const holder = variableOf(linksOf(call)[0], source);
    return holder && holdsStub(holder, source) ? name : undefined;
  }
  const links = linksOf(call.callee);
  const start = links.findLast(({ type }) => type === 'CallExpression') ?? definitionOf(links[0], source);
  return exportCalledBy(start, source) === 'expectEventually' ? 'expectEventually' : undefined;
}

/**
 * What becomes of a promise that is not stored, passed on or marked `void`. It is lost at an expression that needs an
 * `await`, it is lost where an `await` would not help, or it becomes a part of a function's result, inside some lists.
 */
type Fate = { needsAwait: Node } | { lostIn: string } | { passedUpIn: number };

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
    return variable && isCompletionCallback(variable, source) && variable.defs[0]!.name.range![0] < code.range![0];
  });
}

const COMBINATOR = /^Promise\.(all|allSettled|any|race|resolve)$/;

/** Follows a list outwards. Its promises lie `depth` lists deep: 1 in `[promise]`, and 2 in `[[promise]]`. */
function fateOfList(expression: Node, depth: number, source: SourceCode): Fate | undefined {
  const list = withWrappers(expression);
  const parent = parentOf(list)!;
  const lost = { lostIn: depth > 1 ? 'a list inside a list' : 'a list' };
  if (parent.type === 'ExpressionStatement') return lost;
  if (parent.type === 'ArrayExpression') return fateOfList(parent, depth + 1, source);
  if (parent.type === 'SpreadElement' && !callTaking(parent)) return fateOfList(parentOf(parent)!, depth, source);
  // Awaiting a list does not await the promises in it. Nor does a runner, if a test returns the list.
  if (/^(Await|Conditional|Logical)Expression$/.test(parent.type)) return fateOfList(parent, depth, source);
  if (/^(ReturnStatement|ArrowFunctionExpression)$/.test(parent.type)) {
    return testDeclaredWith(functionAround(list) ?? list, source) ? lost : { passedUpIn: depth };
  }
  const call = callTaking(list);
  if (!call || !COMBINATOR.test(namesOf(call.callee).join('.'))) return undefined;
  return depth > 1 || nameOf(call.callee) === 'resolve' ? lost : fateOf(call, source);
}

/** Follows a promise outwards. */
function fateOf(expression: Node, source: SourceCode): Fate | undefined {
  const promise = withWrappers(expression);
  const parent = parentOf(promise)!;
  const here = { needsAwait: promise };
  const asParent = (): Fate | undefined => {
    const fate = fateOf(parent, source);
    return fate && 'needsAwait' in fate ? here : fate;
  };
  if (/^(Expression|If|While|DoWhile|For)Statement$/.test(parent.type)) return here;
  if (/^(ReturnStatement|ArrowFunctionExpression|AwaitExpression)$/.test(parent.type)) return { passedUpIn: 0 };
  if (parent.type === 'ArrayExpression') return fateOfList(parent, 1, source);
  if (parent.type === 'UnaryExpression') return parent.operator === '!' ? here : undefined;
  if (parent.type === 'SequenceExpression') return parent.expressions.at(-1) === promise ? asParent() : here;
  if (parent.type === 'ConditionalExpression') return parent.test === promise ? here : asParent();
  if (parent.type === 'LogicalExpression') return asParent();
  const chain = parent.type === 'MemberExpression' && /^(then|catch|finally)$/.test(nameOf(parent)) && callOf(parent);
  return chain && !chain.arguments.some((handler) => callsBack(handler, source)) ? fateOf(chain, source) : undefined;
}

/** What becomes of the promises of the function at `use`: those of a call, or of a callback of `forEach` or `map`. */
function fateOfResults(use: Node, depth: number, source: SourceCode): Fate | undefined {
  const call = callOf(use);
  if (call) return depth > 0 ? fateOfList(call, depth, source) : fateOf(call, source);
  const loop = callTaking(use);
  if (!loop) return undefined;
  if (namesOf(loop.callee).join('.') === 'Array.from') return fateOfList(loop, depth + 1, source);
  // A library's `map(items, callback)`, such as Bluebird's, may return one promise for all.
  if (loop.arguments[0] !== withWrappers(use) && parentOf(loop)?.type === 'AwaitExpression') return undefined;
  const method = nameOf(loop.callee);
  if (method === 'forEach') return { lostIn: 'forEach' };
  if (method === 'flatMap') return fateOfList(loop, Math.max(depth, 1), source);
  return method === 'map' ? fateOfList(loop, depth + 1, source) : undefined;
}

/** Only a runner is sure to await a function that becomes async, and Jest refuses an async test that takes `done`. */
function canBecomeAsync(node: FunctionNode, source: SourceCode): boolean {
  const takesDone = source.getDeclaredVariables(node).some((variable) => isCompletionCallback(variable, source));
  const hasReturnType = Boolean(Reflect.get(node, 'returnType'));
  return testDeclaredWith(node, source) !== undefined && !takesDone && !hasReturnType && !node.generator;
}

function suggestAwait(promise: Node, source: SourceCode): Rule.SuggestionReportDescriptor[] {
  const addAwait = (fixer: Rule.RuleFixer): Rule.Fix => fixer.insertTextBefore(promise, 'await ');
  const around = source.getAncestors(promise).findLast((node) => isFunction(node) || node.type === 'ClassBody');
  // Only an ES module can await at its top level.
  const canAwait = around
    ? isFunction(around) && around.async
    : source.ast.body.some(({ type }) => type === 'ImportDeclaration');
  if (canAwait) return [{ messageId: 'addAwait', fix: addAwait }];
  if (!around || !isFunction(around) || !canBecomeAsync(around, source)) return [];
  return [{ messageId: 'addAsync', fix: (fixer) => [fixer.insertTextBefore(around, 'async '), addAwait(fixer)] }];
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
    /** The functions whose result includes a wait, each with its first wait and the number of lists around that. */
    const carriers = new Map<FunctionNode, { wait: string; depth: number }>();

    function follow(node: Node, fate: Fate | undefined, wait: string, name: string): void {
      if (!fate) return;
      if ('passedUpIn' in fate) {
        const around = functionAround(node);
        if (around && !carriers.has(around)) carriers.set(around, { wait, depth: fate.passedUpIn });
      } else if ('needsAwait' in fate) {
        const suggest = suggestAwait(fate.needsAwait, source);
        context.report({ node, messageId: 'dropped', data: { name, advice: 'Await or return it.' }, suggest });
      } else {
        const advice = `Its promise is lost in ${fate.lostIn}: use for…of, or await Promise.all(…) on one flat list.`;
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
        for (const [carrier, { wait, depth }] of carriers) {
          if (carrier.generator || callsBack(carrier, source)) continue;
          for (const use of usesOf(carrier, source) ?? [carrier]) {
            const name = `${nameOf(use) || 'This function'}, which runs ${wait},`;
            follow(callOf(use) ?? use, fateOfResults(use, depth, source), wait, name);
          }
        }
      },
    };
  },
};
