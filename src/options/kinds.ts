/** The kinds of wait. */
export type Kind = 'eventually' | 'never' | 'refutation' | 'consistently' | 'notConsistently';

interface Rules {
  /** The option that says how long it goes on. A wait that lasts for `duration` is a window. */
  lasts: 'timeout' | 'duration';
  /** The judgement that ends it early. */
  decidedBy: 'match' | 'miss';
  /** Whether the wait passes when that judgement comes, or when it does not. */
  passesIf: 'decided' | 'undecided';
  /** It passes on misses. So what could not be judged must not count as a miss. */
  isNegative: boolean;
  /** It looks for something that must not happen, so it keeps up its pace and needs its last attempt. */
  watches: boolean;
}

export const KINDS: Record<Kind, Rules> = {
  // toEventually, assertReceive
  eventually: { lasts: 'timeout', decidedBy: 'match', passesIf: 'decided', isNegative: false, watches: false },
  // not.toEventually
  never: { lasts: 'timeout', decidedBy: 'match', passesIf: 'undecided', isNegative: true, watches: true },
  // refuteReceive
  refutation: { lasts: 'duration', decidedBy: 'match', passesIf: 'undecided', isNegative: true, watches: true },
  // toConsistently
  consistently: { lasts: 'duration', decidedBy: 'miss', passesIf: 'undecided', isNegative: false, watches: true },
  // not.toConsistently
  notConsistently: { lasts: 'duration', decidedBy: 'miss', passesIf: 'decided', isNegative: true, watches: true },
};

/**
 * Why a wait ended.
 * - `decided`: the attempt came that its kind is decided by.
 * - `early`: that attempt came sooner than `notBefore`.
 * - `over`, `exhausted`: the time, or `maxAttempts`, ran out.
 * - `dead end`: no later attempt could pass.
 * - `cut short`: the test's own timeout was near.
 * - `unseen`: the last attempt of a wait that watches did not finish.
 * - `unanswered`: a negative wait saw only errors that do not show whether there was a match.
 */
export type Ending = 'decided' | 'early' | 'over' | 'exhausted' | 'dead end' | 'cut short' | 'unseen' | 'unanswered';

export function hasPassed(kind: Kind, ending: Ending): boolean {
  if (ending === 'early' || ending === 'cut short' || ending === 'unseen' || ending === 'unanswered') return false;
  return KINDS[kind].passesIf === (ending === 'decided' ? 'decided' : 'undecided');
}
