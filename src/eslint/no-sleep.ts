import type { Rule, SourceCode } from 'eslint';
import type { Node } from 'estree';
import { checksAfter, measuresTime } from './checks.js';
import { bindingFor } from './import.js';
import { endOf, endWithCommentsOf, indentOf, indentStepOf, newlineOf, semicolonOf } from './layout.js';
import { type Replacement, replacementFor } from './sleeps/replacement.js';
import { SleepFinder } from './sleeps.js';
import { nodesIn } from './syntax.js';
import { isTestCode } from './test-code.js';

/** The text from `start` to `end`, one level deeper. Lines inside a string are a part of its value, so they stay. */
function indented(start: number, end: number, source: SourceCode): string {
  const strings = source.ast.tokens.filter(({ type }) => type === 'Template' || type === 'String');
  const step = indentStepOf(source);
  return source.text.slice(start, end).replace(/\n(?![\r\n])/g, (newline, offset: number) => {
    const isInString = strings.some(({ range }) => range[0] <= start + offset && start + offset < range[1]);
    return isInString ? newline : newline + step;
  });
}

/** The edits that replace the statement `sleep` with a wait around the assertions that follow it. */
export function wrapInWait(sleep: Node, replacement: Replacement, context: Rule.RuleContext): Rule.Fix[] {
  const { wait, options, statements, needsResult } = replacement;
  const source = context.sourceCode;
  const last = statements.at(-1)!;
  const semicolon = semicolonOf(sleep, source);
  const binding = bindingFor(wait, sleep, semicolon, context);

  const isOneLine = sleep.loc!.start.line === last.loc!.end.line;
  const end = isOneLine ? endOf(last, source) : endWithCommentsOf(last, source);
  const outerBreak = isOneLine ? ' ' : newlineOf(source) + indentOf(sleep, source);
  const innerBreak = isOneLine ? ' ' : outerBreak + indentStepOf(source);

  const isAsync = statements.some((node) => nodesIn(node, source).some(({ type }) => type === 'AwaitExpression'));
  const comments = source
    .getCommentsInside(sleep)
    .filter(({ range }) => range![0] < endOf(sleep, source))
    .map(({ range }) => source.text.slice(...range!) + outerBreak);
  const body = indented(endOf(sleep, source), end, source).replace(/^(\r?\n)+/, '$1');
  const separator = isOneLine && !semicolonOf(last, source) ? ';' : '';
  const result = needsResult ? `${separator}${innerBreak}return true${semicolon}` : '';
  const block = `${isAsync ? 'async ' : ''}() => {${body}${result}${outerBreak}}`;
  const text = `${comments.join('')}await ${binding.text}(${block}${options && `, ${options}`})${semicolon}`;
  return [...binding.edits, { range: [sleep.range![0], end], text }];
}

/** Reports a fixed sleep that assertions follow, and suggests the wait that can replace it. */
export const noSleep: Rule.RuleModule = {
  meta: {
    type: 'suggestion',
    docs: { description: 'Disallow a fixed sleep before assertions', recommended: true },
    hasSuggestions: true,
    schema: [
      {
        type: 'object',
        properties: {
          names: {
            description: 'The names of the helpers that sleep for a number of milliseconds.',
            type: 'array',
            items: { type: 'string', minLength: 1 },
          },
        },
        additionalProperties: false,
      },
    ],
    messages: {
      sleep:
        'This test sleeps and then asserts, so it is slow or flaky. Use assertEventually to wait for a change, or assertConsistently to check that nothing changes.',
      assertEventually: 'Retry the assertions with assertEventually until they pass.',
      assertConsistently: 'Check the assertions with assertConsistently for as long as the sleep took.',
    },
  },
  create(context) {
    const source = context.sourceCode;
    const [{ names = ['sleep', 'delay', 'wait'] } = {}] = context.options as [{ names?: string[] }?];
    const finder = new SleepFinder(source, names);
    return {
      ExpressionStatement(statement) {
        if (!finder.sleepAt(statement) || !isTestCode(statement, source)) return;
        const checks = checksAfter(statement, source);
        if (checks.length === 0 || measuresTime(checks, source)) return;
        const replacement = replacementFor(statement, finder, source);
        context.report({
          node: statement.expression,
          messageId: 'sleep',
          suggest: replacement
            ? [{ messageId: replacement.wait, fix: () => wrapInWait(statement, replacement, context) }]
            : [],
        });
      },
    };
  },
};
