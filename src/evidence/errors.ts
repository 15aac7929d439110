import { isStrict } from '../options/layers.js';
import { codesOf, isNoList, isNotYet, isReadOfNothing, type IsRetried } from '../options/retry-on.js';
import { isError } from '../platform/kinds.js';
import { isInconclusive } from './failures.js';

// A negative wait passes when nothing matches, and takes a retried error for "no match". Not every error shows that.

/** Narrows `isRetried` for a negative wait: an error that might hide a match ends the wait. */
export function onlyIfConclusive(isRetried: IsRetried): IsRetried {
  const mayHideMatch = (error: Error): boolean => (isNoList(error) && !isReadOfNothing(error)) || isInconclusive(error);
  return (error) => isRetried(error) && !(isError(error) && mayHideMatch(error));
}

/**
 * Whether a retried error is an answer: it shows that there was no match. A negative wait needs at least one answer.
 * `isExpected` says that the wait's own `retryOn` allows the error, or that the probe returned before it was thrown.
 */
export function isAnswer(error: unknown, isExpected: boolean): boolean {
  // This is what a misspelt field throws.
  if (isReadOfNothing(error)) return !isStrict();
  // A file that is not there does not match. A server that is not there says nothing of its data.
  return isExpected || isNotYet(error) || codesOf(error).includes('ENOENT');
}

/** What to do about an error that is no answer. */
export function adviceOn(error: unknown): string {
  return isReadOfNothing(error)
    ? 'A misspelt field throws this too. If the value may really be missing, read it with ?. as in job.error?.message.'
    : 'Only the configured "retryOn" allows this error. If it does mean "no match" here, give this wait its own "retryOn".';
}
