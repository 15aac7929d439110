import { shared } from '../platform/shared.js';
import { currentAttempt, type Evidence, mayBeInAttempt, noEvidence, possibleAttempts } from './attempt-scope.js';

/** `pattern` is the evidence of the function pattern that is running. */
const tally = shared<{ muted: number; pattern?: Evidence | undefined }>('assertions', () => ({ muted: 0 }));

function currentEvidence(): Evidence[] {
  if (tally.pattern) return [tally.pattern];
  return tally.muted > 0 ? [] : possibleAttempts().map(({ evidence }) => evidence);
}

/** Whether an assertion made now has to be reported to `noteAssertion`. */
export function areAssertionsWatched(): boolean {
  return tally.muted > 0 || isRepeated();
}

/** Whether the running code is, or could be, part of an attempt or of a pattern, which are run again and again. */
export function isRepeated(): boolean {
  return tally.pattern !== undefined || mayBeInAttempt();
}

/**
 * A runner reports each assertion here. A true result means "do not count it now": if its attempt
 * turns out to decide the wait, `count` is called then.
 */
export function noteAssertion(count: () => void): boolean {
  for (const evidence of currentEvidence()) evidence.awaitsMatcher = true;
  if (tally.muted > 0) return true;
  const attempt = currentAttempt();
  attempt?.withheld.push(count);
  return attempt !== undefined;
}

/** A matcher has run, be it of the runner's `expect` or of the Chai that Vitest uses. Only now is there evidence. */
export function noteMatcher(): void {
  for (const evidence of currentEvidence()) {
    evidence.awaitsMatcher = false;
    evidence.hasAsserted = true;
  }
}

/** Runs a function pattern, whose assertions are its own evidence and not that of the attempt around it. */
export function asPattern<T>(action: () => T): { result: T; evidence: Evidence } {
  const [outer, evidence] = [tally.pattern, noEvidence()];
  tally.pattern = evidence;
  try {
    return { result: action(), evidence };
  } finally {
    tally.pattern = outer;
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
