import { type Key, parse, pathToRegexp, type Token } from 'path-to-regexp';
import { oneLine } from '../report/print.js';
import { misuse, wrongValue } from '../report/usage.js';
import { toByte, unescape } from './formats.js';

/** How a route's path fits the path of one request. */
export interface PathMatch {
  params: Record<string, string>;
  /** What the route left open, as numbers for `compareMatches`. */
  vagueness: number[];
}

export interface CompiledPath {
  match(normalPath: string): PathMatch | undefined;
  text: string;
  paramNames: string[];
  /** The segments that every matching path has. The first is the empty one before the first slash. */
  literalSegments: string[];
}

/** The part of a request's path that a parameter or a wildcard took. */
type Capture = Key & { start: number; end: number };

/** One spelling for all the ways to escape a path, with a character for each byte. There is none for a bad escape. */
export function normalisePath(path: string): string | undefined {
  if (/%(?![\da-f]{2})/i.test(path)) return undefined;
  const normalise = (escape: string): string => toByte(escape).replace(/[%/]/, encodeURIComponent);
  return Buffer.from(path).toString('latin1').replace(/%../g, normalise);
}

/** For each segment with its slash: how many characters were not literal text, and whether a wildcard took any. */
function vaguenessOfSegments(path: string, captures: Capture[]): number[] {
  return [...path.matchAll(/\/[^/]*/g)].flatMap(({ 0: segment, index }) => {
    const overlap = ({ start, end }: Capture): number => Math.min(end, index + segment.length) - Math.max(start, index);
    const inside = captures.filter((capture) => overlap(capture) > 0);
    return [
      inside.reduce((sum, capture) => sum + overlap(capture), 0),
      Number(inside.some(({ type }) => type === 'wildcard')),
    ];
  });
}

function typesIn(tokens: Token[]): Token['type'][] {
  return tokens.flatMap((token) => [token.type, ...(token.type === 'group' ? typesIn(token.tokens) : [])]);
}

function compile(path: string): CompiledPath {
  if (normalisePath(path) === undefined) throw new Error('Write a literal "%" as "%25".');
  const parsed = parse(path, { encodePath: (text) => normalisePath(text) ?? text });
  const { regexp, keys } = pathToRegexp(parsed, { sensitive: true, trailing: false });
  const withIndices = new RegExp(regexp, 'd');
  // Routes that fit a request equally well can still differ in what their optional groups would take.
  const types = typesIn(parsed.tokens);
  const tieBreak = ['wildcard', 'param', 'group'].map((type) => types.filter((other) => other === type).length);
  const match = (normalPath: string): PathMatch | undefined => {
    const indices = withIndices.exec(normalPath)?.indices;
    if (!indices) return undefined;
    const captures = keys.flatMap((key, i) => {
      const range = indices[i + 1];
      return range ? [{ ...key, start: range[0], end: range[1] }] : [];
    });
    return {
      params: Object.fromEntries(
        captures.map(({ name, start, end }) => [name, unescape(normalPath.slice(start, end))]),
      ),
      vagueness: [...vaguenessOfSegments(normalPath, captures), ...tieBreak],
    };
  };
  // No normal path has "%?", so it can stand for what is not literal.
  const outline = parsed.tokens.map((token) => (token.type === 'text' ? token.value : '%?')).join('');
  const literalSegments = outline.split('/').filter((segment) => !segment.includes('%?'));
  return { text: path, match, paramNames: keys.map(({ name }) => name), literalSegments };
}

/** Reads the path of a route. */
export function compilePath(path: unknown): CompiledPath {
  if (typeof path !== 'string' || !path.startsWith('/') || /[?#]/.test(path)) {
    throw wrongValue('The path', `text that starts with "/" and has no query, such as '/users/:id'`, path);
  }
  try {
    return compile(path);
  } catch (error) {
    throw misuse(oneLine(`The path "${path}" is not a valid route: ${(error as Error).message}`));
  }
}

/** Sorts matches of one request, the most specific first. The leftmost difference decides. */
export function compareMatches(a: PathMatch, b: PathMatch): number {
  return a.vagueness.map((value, i) => value - (b.vagueness[i] ?? 0)).find((difference) => difference !== 0) ?? 0;
}
