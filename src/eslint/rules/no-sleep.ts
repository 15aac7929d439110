import type { Rule } from 'eslint';
import { wrapInWait } from '../fixes/wrap.js';
import { checksAfter, measuresTime } from '../sleeps/following.js';
import { replacementFor } from '../sleeps/replacement.js';
import { SleepFinder } from '../sleeps/sleep.js';
import { isTestCode } from '../syntax/test-code.js';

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
