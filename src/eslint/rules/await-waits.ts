import type { Rule, SourceCode } from 'eslint';
import type { Function as FunctionNode, Node } from 'estree';
import { isModule } from '../fixes/module-format.js';
import { testDeclaredWith } from '../syntax/test-code.js';
import { ancestorsOf, isFunction } from '../syntax/tree.js';
import { dropOf, isCompletionCallback } from '../waits/dropped.js';
import { waitStartedBy } from '../waits/wait.js';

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
