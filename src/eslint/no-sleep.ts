import type { Rule, SourceCode } from 'eslint';
import type { Node } from 'estree';
import { assertionAt } from './assertions.js';
import { mayThrow } from './calls.js';
import { canRepeat, type Checks, checksAfter, measuresTime } from './checks.js';
import { bindingFor } from './import.js';
import { endOf, endWithCommentsOf, indentOf, needsSemicolonAt, semicolonOf, styleOf } from './layout.js';
import { type Sleep, sleepAt } from './sleeps.js';
import { isTestCode } from './test-code.js';

const DEFAULT_TIMEOUT = 3000;

/** The text from `start` to `end`, one level deeper. Lines inside a string are a part of its value, so they stay. */
function indented(start: number, end: number, nodes: Node[], source: SourceCode): string {
  const strings = nodes.filter(({ type, loc }) => /^(Template)?Literal$/.test(type) && loc!.start.line < loc!.end.line);
  return source.text.slice(start, end).replace(/\n(?![\r\n])/g, (newline, offset: number) => {
    const isInString = strings.some(({ range }) => range![0] <= start + offset && start + offset < range![1]);
    return isInString ? newline : newline + styleOf(source, source).step;
  });
}

/** Gives the edits that replace a sleep and its checks with `wait`. An option that is `false` is left out. */
type Wrap = (wait: string, options: (string | false)[]) => Rule.Fix[];

function wrapperOf(sleep: Node, { statements, reads }: Checks, context: Rule.RuleContext): Wrap {
  const source = context.sourceCode;
  const { newline, step } = styleOf(source, source);
  const last = statements.at(-1)!;
  const semicolon = semicolonOf(sleep, source);
  const start = endOf(sleep, source);

  const isOneLine = sleep.loc!.start.line === last.loc!.end.line;
  const end = isOneLine ? endOf(last, source) : endWithCommentsOf(last, source);
  const outerBreak = isOneLine ? ' ' : newline + indentOf(sleep, source);
  const innerBreak = isOneLine ? ' ' : outerBreak + step;

  const comments = source
    .getCommentsInside(sleep)
    .filter(({ range }) => range![0] < start)
    .map(({ range }) => source.text.slice(...range!) + outerBreak);
  const body = indented(start, end, reads, source).replace(/^(\r?\n)+/, '$1');
  // Under `strict`, a block passes on an assertion that the runner counts, or else on a truthy result.
  const isCounted = statements.some((statement) => assertionAt(statement, source)?.style === 'counted');
  const separator = isOneLine && !semicolonOf(last, source) ? ';' : '';
  const result = isCounted ? '' : `${separator}${innerBreak}return true${semicolon}`;
  const isAsync = reads.some(({ type }) => type === 'AwaitExpression');
  const block = `${isAsync ? 'async ' : ''}() => {${body}${result}${outerBreak}}`;
  const closing = needsSemicolonAt(end, source) ? ';' : semicolon;

  return (wait, options) => {
    const [name, ...edits] = bindingFor(wait, sleep, semicolon, context);
    const list = options.filter(Boolean).join(', ');
    const text = `${comments.join('')}await ${name}(${block}${list && `, { ${list} }`})${closing}`;
    return [...edits, { range: [sleep.range![0], end], text }];
  };
}

/** Reports a fixed sleep that assertions follow, and suggests the waits that can replace it. */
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
      keepPause: 'Keep the pause, and then retry the assertions. This gives up only the deadline.',
      assertEventually: 'Pass as soon as the assertions hold. This gives up the deadline, "and no more" and "still".',
      assertConsistently:
        'Check the assertions throughout the pause. This gives up nothing, but they must hold from the start.',
    },
  },
  create(context) {
    const source = context.sourceCode;
    const [{ names = ['sleep', 'delay', 'wait'] } = {}] = context.options as [{ names?: string[] }?];
    const { quote } = styleOf(source, source);
    // A wait moves a fake clock, which a sleep does not do.
    const hold = source.text.includes('useFakeTimers') && `fakeTimers: ${quote}hold${quote}`;

    /** A sleep can mean "by then", "still, after that" or "throughout". The source does not say which, so the user does. */
    function suggestWaits(statement: Node, sleep: Sleep, checks: Checks): Rule.SuggestionReportDescriptor[] {
      const { text, ms } = sleep;
      if (!text || !canRepeat(checks, source)) return [];
      const wrap = wrapperOf(statement, checks, context);
      // The wait must have at least as long as the sleep had. A length that is not known may also be too short for a read.
      const length = ms === undefined ? `Math.max(${text}, ${DEFAULT_TIMEOUT})` : text;
      const timeout = (ms ?? Infinity) > DEFAULT_TIMEOUT && `timeout: ${length}`;
      const retryOn = checks.reads.some(mayThrow) && `retryOn: ${quote}any${quote}`;
      return [
        { messageId: 'keepPause', fix: () => wrap('assertEventually', [`delay: ${text}`, retryOn, hold]) },
        { messageId: 'assertEventually', fix: () => wrap('assertEventually', [timeout, retryOn, hold]) },
        { messageId: 'assertConsistently', fix: () => wrap('assertConsistently', [`duration: ${text}`, hold]) },
      ];
    }

    return {
      ExpressionStatement(statement) {
        const sleep = sleepAt(statement, names, source);
        if (!sleep || !isTestCode(statement, source)) return;
        const checks = checksAfter(statement, source);
        if (checks.assertions.length === 0 || measuresTime(checks, source)) return;
        const suggest = suggestWaits(statement, sleep, checks);
        context.report({ node: statement.expression, messageId: 'sleep', suggest });
      },
    };
  },
};
