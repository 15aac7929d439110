import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { memoize } from './tree.js';

/** The file's line break, one level of its indentation, and the quote that its first string has. */
export const styleOf = memoize(({ text, ast }: SourceCode) => ({
  newline: text.includes('\r\n') ? '\r\n' : '\n',
  step: /[{(]\r?\n(\t| {2,4})(?=\S)/.exec(text)?.[1] ?? '  ',
  quote: ast.tokens.find(({ type }) => type === 'String')?.value[0] ?? "'",
}));

/** The white space at the start of the line on which `node` begins. */
export function indentOf(node: Node, source: SourceCode): string {
  return /^\s*/.exec(source.lines[node.loc!.start.line - 1]!)![0];
}

/** The statement's semicolon, or nothing if it has none on its last line. */
export function semicolonOf(statement: Node, source: SourceCode): string {
  const [before, last] = source.getLastTokens(statement, 2);
  return last?.value === ';' && before?.loc.end.line === last.loc.start.line ? ';' : '';
}

/** Where a statement ends. Code without semicolons may start the next line with one, which the parser counts here. */
export function endOf(statement: Node, source: SourceCode): number {
  const [before, last] = source.getLastTokens(statement, 2);
  return last?.value === ';' && !semicolonOf(statement, source) ? before!.range[1] : statement.range![1];
}

/** Where a statement ends, with the comments that follow it on its line. */
export function endWithCommentsOf(statement: Node, source: SourceCode): number {
  const end = endOf(statement, source);
  return end + /^([ \t]*\/\*.*?\*\/)*([ \t]*\/\/.*)?/.exec(source.text.slice(end))![0].length;
}

/** Whether a statement that is written up to `end` would run into the code after it, without a semicolon. */
export function needsSemicolonAt(end: number, source: SourceCode, staysOnLine = true): boolean {
  const next = /(?<gap>(?:\s|\/\/.*|\/\*[^]*?\*\/)*)(?<start><\/script|[^]?)/y;
  next.lastIndex = end;
  const { gap = '', start = '' } = next.exec(source.text)!.groups!;
  return (staysOnLine && !gap.includes('\n') ? /^[^;}]$/ : /^[([`+\-/<]$/).test(start);
}
