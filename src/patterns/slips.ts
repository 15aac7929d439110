import { uncounted } from '../assertions/count.js';
import { misuse } from '../errors/usage.js';
import { callPattern, judge } from '../evidence/results.js';
import { isPatternMaker } from '../evidence/unfinished.js';
import type { Predicate } from '../evidence/unseen-assertions.js';
import { OPTION_NAMES } from '../options/readers.js';
import { hasMethod, isConstructor, isPlainObject, isThenable } from '../platform/kinds.js';
import { shared } from '../platform/shared.js';
import { callsOf } from '../platform/spies.js';
import { printBriefly } from '../print/print.js';
import { isEqual, isMatch } from './equality.js';
import { isLike } from './like.js';
import { matcherOf, nameOfMatcher, rewrite } from './rewrite.js';

// A pattern with a slip in it matches nothing, so a negative wait would pass. Each slip has another reading: what its
// author meant. A negative wait fails, and names the slip, if a value matches by that reading.

const PREDICATE =
  'A function inside a pattern is compared by identity, and is not called. ' +
  'Make the whole pattern a function: (job) => job.rows > 0, not like({ rows: (rows) => rows > 0 }).';

const OPTIONS =
  'The last argument looks like options, but toEventuallyHaveBeenCalledWith takes none. To give options, use ' +
  'assertReceive(spy, [...args], options) or refuteReceive(spy, [...args], options).';

/** The messages that a mailbox made out of the arguments of a call or an event. */
const argumentLists = shared('argument-lists', () => new WeakSet<object>());

export function asArgumentList(args: unknown[]): unknown[] {
  argumentLists.add(args);
  return args;
}

function slipError(advice: string, value: unknown): Error {
  return misuse(`A slip in the pattern hides a match with ${printBriefly(value)}. ${advice}`);
}

/** `pattern`, with each function inside it taken for a predicate, which `test` calls. */
function withPredicates(pattern: unknown, isCall: boolean, test: (fn: Predicate, value: unknown) => boolean): unknown {
  return rewrite(pattern, (part, isInLike) => {
    // A function among the arguments of a call, and a spy anywhere, is most likely meant as itself.
    if (typeof part !== 'function' || (isCall && !isInLike) || callsOf(part)) return part;
    const fn = part as Predicate;
    const isOther = (value: unknown): boolean => value !== undefined && typeof value !== 'function';
    return matcherOf(printBriefly(fn), (value) => value === fn || (isOther(value) && test(fn, value)));
  });
}

function holds(fn: Predicate, value: unknown): boolean {
  if (isPatternMaker(fn)) return true;
  if (isConstructor(fn)) return Object(value) instanceof fn;
  try {
    const { result, evidence } = uncounted(() => callPattern(() => fn(value)));
    if (isThenable(result)) result.then(undefined, () => undefined);
    return hasMethod(result, 'asymmetricMatch') || judge(result, evidence) === 'yes';
  } catch {
    return false;
  }
}

/** Whether `value` would match if every function inside `pattern` said yes. No function is called. */
function mayMeanPredicate(pattern: unknown, value: unknown, isCall = false): boolean {
  const reading = withPredicates(pattern, isCall, () => true);
  return reading !== pattern && (isCall ? isEqual : isMatch)(value, reading);
}

function refusePredicate(pattern: unknown, value: unknown, isCall: boolean): void {
  if (!mayMeanPredicate(pattern, value, isCall)) return;
  if ((isCall ? isEqual : isMatch)(value, withPredicates(pattern, isCall, holds))) throw slipError(PREDICATE, value);
}

/** The advice for a pattern that is not a list, and fits one of the arguments that `message` is made of. */
function argumentListAdvice(pattern: unknown, message: unknown): string | undefined {
  if (!Array.isArray(message) || !argumentLists.has(message)) return undefined;
  const isForList = Array.isArray(isLike(pattern) ? pattern.part : pattern) || nameOfMatcher(pattern).includes('Array');
  const index = isForList ? -1 : message.findIndex((argument) => isMatch(argument, pattern));
  if (index < 0) return undefined;
  const list = message.map((_, i) => (i === index ? printBriefly(pattern) : 'expect.anything()'));
  return `This message is a list of arguments, so its pattern is a list too: [${list.join(', ')}].`;
}

/** For a negative wait, in which `value` did not match a pattern that is not a function. */
export function refuseSlips(pattern: unknown, value: unknown): void {
  const advice = argumentListAdvice(pattern, value);
  if (advice) throw slipError(advice, value);
  refusePredicate(pattern, value, false);
}

/** For a negative wait, in which no call of a spy had `args`. */
export function refuseCallSlips(args: unknown[], calls: unknown[][]): void {
  for (const call of calls) {
    if (adviceOnCall(args, [call])) throw slipError(OPTIONS, call);
    refusePredicate(args, call, true);
  }
}

/** For the failure of a positive wait. */
export function adviceOnMismatch(pattern: unknown, value: unknown): string | undefined {
  return argumentListAdvice(pattern, value) ?? (mayMeanPredicate(pattern, value) ? PREDICATE : undefined);
}

export function adviceOnCall(args: unknown[], calls: unknown[][]): string | undefined {
  return isOptionsLike(args.at(-1)) && calls.some((call) => isEqual(call, args.slice(0, -1))) ? OPTIONS : undefined;
}

/** Whether `pattern` is probably an options object. */
export function isOptionsLike(pattern: unknown): boolean {
  if (!isPlainObject(pattern)) return false;
  const keys = Object.keys(pattern);
  const isOption = (key: string): boolean =>
    key !== 'expect' && key !== 'strict' && (OPTION_NAMES as string[]).includes(key);
  // On its own, `message` is far more often a field than an option.
  return keys.every(isOption) && keys.some((key) => key !== 'message');
}

const ADVICE =
  'This pattern looks like options, which go after the pattern. ' +
  'With no pattern, use toEventuallyPass(options) or assertConsistently(block, options) for a block, ' +
  'and put undefined first for any message.';

export function misplacedOptionsHint(pattern: unknown, options: unknown): string | undefined {
  return options === undefined && isOptionsLike(pattern) ? ADVICE : undefined;
}

/** Where no match is a pass, there would be no failure to put a hint in. */
export function refuseMisplacedOptions(pattern: unknown, options: unknown): void {
  if (options === undefined && isOptionsLike(pattern)) {
    throw misuse(`${ADVICE} If it is the pattern, pass {} as the options.`);
  }
}
