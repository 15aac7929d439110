/** Anything can be thrown, even `undefined`, so an error travels in a box. */
export interface Thrown {
  error: unknown;
}

/** What one attempt, or one message, has shown. */
export type Judgement =
  | { is: 'match'; thrown?: undefined }
  /** `findRefusal` looks for a reason to distrust the miss. That may be costly, and only a negative wait needs it. */
  | { is: 'miss'; thrown?: Thrown | undefined; findRefusal?: () => Error | undefined }
  /** An error that is retried, but does not show that there was no match. */
  | { is: 'no answer'; thrown: Thrown; mayHideMatch: boolean }
  /** An error that ends the wait. If a test fails with it, `note` follows the wait's name in the test's output. */
  | { is: 'fatal'; thrown: Thrown; note?: string | undefined }
  /** There is nothing to judge yet, as in a receive with no message. */
  | { is: 'pending'; thrown?: undefined };

export const MATCH: Judgement = { is: 'match' };
export const MISS: Judgement = { is: 'miss' };
export const PENDING: Judgement = { is: 'pending' };

export function matchIf(isMatch: boolean): Judgement {
  return isMatch ? MATCH : MISS;
}

/** Throws the error that ends the wait, if there is one. A negative wait passes on misses, so it trusts fewer. */
export function isMatch(judgement: Judgement, isNegative = false): boolean {
  const hidesMatch = isNegative && judgement.is === 'no answer' && judgement.mayHideMatch;
  if (hidesMatch || judgement.is === 'fatal') throw judgement.thrown.error;
  const refusal = isNegative && judgement.is === 'miss' && judgement.findRefusal?.();
  if (refusal) throw refusal;
  return judgement.is === 'match';
}

/** A negative wait needs one answer to pass on. This keeps the first, or else the latest error that was none. */
export function bestAnswer(soFar: Judgement, next: Judgement): Judgement {
  return soFar.is === 'match' || soFar.is === 'miss' || next.is === 'pending' ? soFar : next;
}

/** Why a wait can no longer pass: a few words for its headline, and what it saw. */
export interface DeadEnd {
  why: string;
  seen?: string;
}
