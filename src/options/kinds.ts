/** The kinds of wait. */
export type Kind = 'eventually' | 'never' | 'refutation' | 'consistently' | 'notConsistently';

interface Rules {
  /** The option that says how long it goes on. A wait that lasts for `duration` is a window. */
  lasts: 'timeout' | 'duration';
  /** The kind of attempt that ends it early. */
  decidedBy: 'pass' | 'miss';
  /** Whether the wait passes when such an attempt comes, or when none does. */
  passesIf: 'decided' | 'undecided';
}

export const KINDS: Record<Kind, Rules> = {
  // toEventually, assertReceive
  eventually: { lasts: 'timeout', decidedBy: 'pass', passesIf: 'decided' },
  // not.toEventually
  never: { lasts: 'timeout', decidedBy: 'pass', passesIf: 'undecided' },
  // refuteReceive
  refutation: { lasts: 'duration', decidedBy: 'pass', passesIf: 'undecided' },
  // toConsistently
  consistently: { lasts: 'duration', decidedBy: 'miss', passesIf: 'undecided' },
  // not.toConsistently
  notConsistently: { lasts: 'duration', decidedBy: 'miss', passesIf: 'decided' },
};

/** Whether a wait passes on attempts that do not: there, an attempt that could not be judged must not count as a miss. */
export function isNegative(kind: Kind): boolean {
  return kind !== 'eventually' && kind !== 'consistently';
}

/**
 * Why a wait ended.
 * - `decided`: the attempt came that its kind is decided by.
 * - `over`, `exhausted`: the time, or `maxAttempts`, ran out.
 * - `hopeless`: no later attempt could pass.
 * - `cut short`: the test's own timeout was near.
 * - `unseen`: the last attempt of a wait that watches did not finish.
 * - `unanswered`: a negative wait saw only errors that do not show whether there was a match.
 */
export type Ending = 'decided' | 'over' | 'exhausted' | 'hopeless' | 'cut short' | 'unseen' | 'unanswered';

export function hasPassed(kind: Kind, ending: Ending): boolean {
  if (ending === 'cut short' || ending === 'unseen' || ending === 'unanswered') return false;
  return KINDS[kind].passesIf === (ending === 'decided' ? 'decided' : 'undecided');
}
