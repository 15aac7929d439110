import type { SourceCode } from 'eslint';
import type { Node } from 'estree';

export function newlineOf(source: SourceCode): string {
  return source.text.includes('\r\n') ? '\r\n' : '\n';
}

/** The white space at the start of the line on which `node` begins. */
export function indentOf(node: Node, source: SourceCode): string {
  return /^\s*/.exec(source.lines[node.loc!.start.line - 1]!)![0];
}

/** One level of the file's indentation. */
export function indentStepOf(source: SourceCode): string {
  return /[{(]\r?\n(\t| {2,4})(?=\S)/.exec(source.text)?.[1] ?? '  ';
}

/** The quote that the file's first string has. */
export function quoteOf(source: SourceCode): string {
  return source.ast.tokens.find(({ type }) => type === 'String')?.value[0] ?? "'";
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
