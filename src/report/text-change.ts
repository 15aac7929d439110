import { printBriefly } from '../print/print.js';
import { Printed, textOf } from '../print/printed.js';

/** The characters that are shown on each side of a change in a text. */
const CONTEXT = 20;

/** How many characters two texts share at their start and at their end. A word or a tag is never split. */
function sharedEnds(old: string, now: string, isBoundary: (text: string, at: number) => boolean): [number, number] {
  let start = 0;
  while (start < old.length && old[start] === now[start]) start++;
  const earliest = Math.max(0, start - 10 * CONTEXT);
  while (start > earliest && !(isBoundary(old, start) && isBoundary(now, start))) start--;
  const room = Math.min(old.length, now.length) - start;
  let end = 0;
  while (end < room && old.at(-1 - end) === now.at(-1 - end)) end++;
  const least = Math.max(0, end - 10 * CONTEXT);
  while (end > least && !isBoundary(now, now.length - end)) end--;
  return [start, end];
}

const isAtTag = (text: string, at: number): boolean => text[at] === '<';
const isAtWord = (text: string, at: number): boolean =>
  !/^[\w\uD800-\uDBFF][\w\uDC00-\uDFFF]$/.test(text.slice(at - 1, at + 1));

/** What was added to a text (`+`), what was taken from it (`-`), or else the part that is new. */
export function printTextChange(before: unknown, after: unknown): string | undefined {
  const [old, now] = [textOf(before), textOf(after)];
  if (old === undefined || now === undefined || old === now) return undefined;
  const isMarkup = after instanceof Printed && after.source === 'markup';
  const print = (text: string): string =>
    printBriefly(after instanceof Printed ? new Printed(text, after.source) : text);
  // A short line is best read whole.
  if (now.length <= 3 * CONTEXT && !old.includes('\n')) return undefined;
  if (old !== '' && now.startsWith(old)) return `+ ${print(now.slice(old.length))}`;

  const [start, end] = sharedEnds(old, now, isMarkup ? isAtTag : isAtWord);
  if (start + end === 0) return undefined;
  const [gone, added] = [old.slice(start, old.length - end), now.slice(start, now.length - end)];
  if (gone === '') return `+ ${print(added)}`;
  if (added === '') return `- ${print(gone)}`;
  const from = isMarkup ? start : Math.max(0, start - CONTEXT);
  const to = isMarkup ? now.indexOf('>', now.length - end) + 1 || now.length : now.length - end + CONTEXT;
  return print(`${from > 0 ? '…' : ''}${now.slice(from, to)}${to < now.length ? '…' : ''}`);
}
