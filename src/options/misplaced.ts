import { isPlainObject } from '../platform/kinds.js';
import { misuse } from '../report/usage.js';
import { KINDS } from './kinds.js';
import { readOptions } from './readers.js';
import { type Settings, VALUE_OPTIONS } from './settings.js';

/** Whether `pattern` would be valid as the options of some wait. */
export function isOptionsLike(pattern: unknown): boolean {
  // On its own, `message` is far more often a field than an option.
  if (!isPlainObject(pattern) || Object.keys(pattern).every((key) => key === 'message')) return false;
  const names = [...VALUE_OPTIONS, 'duration'];
  try {
    return Object.keys(pattern).every((key) => names.includes(key)) && Boolean(readOptions(pattern, names));
  } catch {
    return false;
  }
}

const MISPLACED =
  'This pattern looks like options, which go after the pattern. ' +
  'With no pattern, use toEventuallyPass(options) or assertConsistently(block, options) for a block. ' +
  'For any message, write assertReceive(mailbox, expect.anything(), options) or refuteReceive(mailbox, undefined, options).';

/**
 * Catches options in the pattern's place, and returns the hint for the wait's failure.
 * A negative wait would have no failure to put a hint in, so it refuses them.
 */
export function checkArgumentOrder([pattern, options]: unknown[], { kind }: Settings): () => string | undefined {
  const isMisplaced = options === undefined && isOptionsLike(pattern);
  if (isMisplaced && KINDS[kind].isNegative) {
    throw misuse(`${MISPLACED} If it is the pattern, pass {} as the options.`);
  }
  return () => (isMisplaced ? MISPLACED : undefined);
}
