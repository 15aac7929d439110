import type { Rule } from 'eslint';
import type { Node } from 'estree';
import { firstCheckIn, readsClock } from './assertions.js';
import { isSleep } from './sleeps.js';
import { isTestCode } from './test-code.js';
import { expressionOf } from './tree.js';

/** Reports a fixed sleep that an assertion follows. Only its author knows what the sleep means, so there is no fix. */
export const noSleep: Rule.RuleModule = {
  meta: {
    type: 'suggestion',
    docs: { description: 'Disallow a fixed sleep before assertions', recommended: true },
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
        'This test sleeps and then asserts, so it is slow or flaky. Write what the sleep means: ' +
        '"by then" (assertEventually), "still, after that" (assertEventually with a delay) ' +
        'or "throughout" (assertConsistently). See node_modules/expect-eventually/docs/eslint.md#no-sleep',
    },
  },
  create(context) {
    const source = context.sourceCode;
    const [{ names = ['sleep', 'delay', 'wait'] } = {}] = context.options as [{ names?: string[] }?];

    function checkSleepsIn(block: Node[]): void {
      for (const [index, statement] of block.entries()) {
        if (!isSleep(statement, names, source) || !isTestCode(statement, source)) continue;
        const check = firstCheckIn(block, index + 1, source);
        // If the check is about the time that has passed, the sleep is what is being tested.
        if (!check || check.some((step) => readsClock(step, source))) continue;
        context.report({ node: expressionOf(statement)!, messageId: 'sleep' });
      }
    }

    return {
      Program: ({ body }) => checkSleepsIn(body),
      BlockStatement: ({ body }) => checkSleepsIn(body),
      SwitchCase: ({ consequent }) => checkSleepsIn(consequent),
    };
  },
};
