import { shared } from '../platform/shared.js';
import { currentAttempt, mayBeInAttempt } from '../scope/attempt-scope.js';

const tally = shared('assertions', () => ({ made: 0, muted: 0, detecting: 0 }));

/** Whether an assertion made now has to be reported to `noteAssertion`. */
export function areAssertionsWatched(): boolean {
  return tally.muted + tally.detecting > 0 || currentAttempt() !== undefined;
}

/** Whether the running code is, or could be, part of an attempt or of a pattern, which are run again and again. */
export function isRepeated(): boolean {
  return tally.detecting > 0 || mayBeInAttempt();
}

/**
 * A runner reports each assertion here. A true result means "do not count it now": if its attempt
 * turns out to decide the wait, `count` is called then.
 */
export function noteAssertion(count: () => void): boolean {
  tally.made++;
  if (tally.muted > 0) return true;
  const attempt = currentAttempt();
  attempt?.withheld.push(count);
  return attempt !== undefined;
}

/** Runs a function pattern, and says whether `noteAssertion` heard from it. */
export function asPattern<T>(action: () => T): { result: T; hasAsserted: boolean } {
  const before = tally.made;
  tally.detecting++;
  try {
    return { result: action(), hasAsserted: tally.made > before };
  } finally {
    tally.detecting--;
  }
}

/** Runs synchronous code whose assertions never count. */
export function uncounted<T>(action: () => T): T {
  tally.muted++;
  try {
    return action();
  } finally {
    tally.muted--;
  }
}
