import type { SourceCode } from 'eslint';
import type { Node } from 'estree';
import { ancestorsOf } from '../syntax.js';
import { testDeclaredWith } from '../test-code.js';

/** Words for what must not happen, or must not take long. */
const LIMIT =
  /n[’']t\b|\b(never|nothing|no|only|still|unchanged|ignored|(should|must|will|does|is|are|has) not|at (least|most)|within)\b/i;

/** A title is about the whole test, so more of its words are a sign. */
const LIMIT_IN_TITLE =
  /\b(not|cannot|once|twice|without|parallel|race|ttl|(expir|keep|stay|remain|stop|ignor|prevent|skip|cancel|preserv|retain|avoid|dedup|debounc|throttl)\w*)\b/i;

/**
 * Whether the test's title, or a comment from the sleep to `last`, speaks of a limit. Under the title "does not retry",
 * `expect(attempts).toBe(1)` is true at once, and the sleep is there to give a retry its chance.
 */
export function speaksOfLimit(sleep: Node, last: Node, source: SourceCode): boolean {
  const test = ancestorsOf(sleep)
    .map((node) => testDeclaredWith(node, source))
    .find(Boolean);
  const title = test && test.arguments.length > 1 ? source.getText(test.arguments[0]) : '';
  const firstLine = (source.getCommentsBefore(sleep)[0] ?? sleep).loc!.start.line;
  const comments = source
    .getAllComments()
    .filter(({ loc }) => loc!.end.line >= firstLine && loc!.start.line <= last.loc!.end.line)
    .map(({ value }) => value)
    .filter((text) => !/^\s*(eslint|@ts-)/.test(text));
  return LIMIT_IN_TITLE.test(title) || [title, ...comments].some((text) => LIMIT.test(text));
}
