import { type Ending, type Kind, KINDS } from '../options/kinds.js';

/** Anything can be thrown, even `undefined`, so an error travels in a box. */
export interface Thrown {
  error: unknown;
}

/** What one attempt, or one message, has shown. */
export type Judgement =
  | { is: 'match'; thrown?: undefined }
  /** `findRefusal` looks for a reason to distrust the miss. That may be costly, and only a negative wait needs it. */
  | { is: 'miss'; thrown?: Thrown | undefined; findRefusal?: () => Error | undefined }
  | { is: 'cannot tell'; thrown: Thrown; why: 'not retried' | 'may hide a match' | 'no answer' }
  /** An attempt of a receive that has found no message. The messages are judged one by one, as they come. */
  | { is: 'pending'; thrown?: undefined };

export const MATCH: Judgement = { is: 'match' };
export const MISS: Judgement = { is: 'miss' };

export function matchIf(isMatch: boolean): Judgement {
  return isMatch ? MATCH : MISS;
}

/** Why a wait can no longer pass: a few words for its headline, and what it saw. */
export interface Hopeless {
  why: string;
  seen?: string;
}

/** Turns a kind of wait and its judgements into an ending. */
export class Referee {
  readonly #rules: (typeof KINDS)[Kind];
  #hasAnswer = false;
  #latestError: Thrown | undefined;

  constructor(kind: Kind) {
    this.#rules = KINDS[kind];
  }

  /** The latest error of a negative wait that has had no answer, and so has no evidence to pass on. */
  get unanswered(): Thrown | undefined {
    return this.#rules.isNegative && !this.#hasAnswer ? this.#latestError : undefined;
  }

  /** Whether `judgement` is the one that this kind of wait is decided by. Throws the error that ends the wait, if any. */
  isDecidedBy(judgement: Judgement): boolean {
    const { isNegative, decidedBy } = this.#rules;
    if (judgement.is === 'cannot tell') {
      const { why, thrown } = judgement;
      if (why === 'not retried' || (why === 'may hide a match' && isNegative)) throw thrown.error;
      this.#latestError = thrown;
    } else if (judgement.is !== 'pending') {
      const refusal = isNegative && judgement.is === 'miss' && judgement.findRefusal?.();
      if (refusal) throw refusal;
      this.#hasAnswer = true;
    }
    return decidedBy === 'match' ? judgement.is === 'match' : judgement.is !== 'match' && !this.unanswered;
  }

  /** The ending of a wait that no judgement has decided. */
  undecided(ending: 'over' | 'exhausted' | 'hopeless'): Ending {
    return this.unanswered ? 'unanswered' : ending;
  }
}
