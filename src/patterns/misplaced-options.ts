import { misuse } from '../errors/usage.js';
import { OPTION_NAMES } from '../options/readers.js';
import { isPlainObject } from '../platform/kinds.js';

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
