import type { SourceCode } from 'eslint';
import type { Assertion } from '../assertions.js';
import { type Claim, claimOf, isAboutCalls } from './claim.js';
import { initialValueOf } from './initial-value.js';
import { type EarlierClaim, Past } from './past.js';

/** What an assertion says about the time that the sleep before it took. */
export type Meaning = 'happened' | 'nothing happened' | 'unclear';

function isCount(claim: Claim): boolean {
  return claim.isTally || /count(er)?$/i.test(claim.subject);
}

/** What `claim` means beside an earlier claim on the same subject. */
function meaningAfter(earlier: EarlierClaim, claim: Claim): Meaning {
  if (earlier.callsSince.some((name) => /^(mock)?(clear|reset|restore)(?!Interval|Timeout)/i.test(name))) {
    return 'unclear';
  }
  const isSameTest = earlier.test === claim.test && earlier.expected === claim.expected;
  const isStillAbsent = earlier.finds === 'absent' && claim.finds === 'absent';
  if (isStillAbsent || (isSameTest && earlier.isNegated === claim.isNegated)) {
    // After an action, a state may be left and reached again. A count is taken to move only one way.
    return isCount(claim) || earlier.callsSince.length === 0 ? 'nothing happened' : 'unclear';
  }
  if (isSameTest) return 'happened';
  if (claim.finds === 'limited') return 'unclear';
  if (earlier.finds === 'absent') return 'happened';
  if (earlier.isNegated && earlier.finds === 'limited') return 'unclear';
  const hasGone = claim.finds === 'absent' && earlier.finds === 'present';
  return hasGone || earlier.test === claim.test ? 'happened' : 'unclear';
}

/** What `claim` means beside the subject's initial value, if that tells. */
function meaningFromStart({ subject }: Assertion, claim: Claim, source: SourceCode): Meaning | undefined {
  const initial = subject && initialValueOf(subject, source);
  if (!initial) return undefined;
  const expectsInitial = claim.test === 'equal' && !claim.isNegated && claim.expected === initial.text;
  if (expectsInitial || (claim.finds === 'absent' && initial.isEmpty)) {
    return initial.canRecur ? 'unclear' : 'nothing happened';
  }
  return claim.finds === 'absent' && initial.isLiteral ? 'happened' : undefined;
}

export function meaningOf(assertion: Assertion, past: Past, source: SourceCode): Meaning {
  const claim = claimOf(assertion, source);
  // A call cannot be taken back, so ruling one out means that it did not happen. A count can be passed, though.
  if (isAboutCalls(assertion) && claim.finds !== 'present') {
    const rulesOutCall = claim.isNegated ? !/Times|Count|Once|Last/.test(claim.test) : claim.finds === 'absent';
    return rulesOutCall ? 'nothing happened' : 'unclear';
  }

  const earlier = past.lastClaimLike(claim);
  const fromStart = meaningFromStart(assertion, claim, source);
  if (earlier) {
    const meaning = meaningAfter(earlier, claim);
    const wasAsDeclared = fromStart === 'nothing happened' && earlier.finds === claim.finds;
    return meaning === 'unclear' && wasAsDeclared ? fromStart : meaning;
  }
  if (fromStart) return fromStart;

  // "It is empty" is as true of what has gone as of what never came. Only a tally cannot have gone.
  if (claim.finds === 'absent') return claim.isTally ? 'nothing happened' : 'unclear';
  // A number that is checked after a stop most likely means "and no more".
  if (isCount(claim) && /^\d+$/.test(claim.expected) && past.endsWithStop()) return 'unclear';
  return claim.finds === 'limited' || past.hasSet(assertion) || past.hasWaitedOn(claim) ? 'unclear' : 'happened';
}
