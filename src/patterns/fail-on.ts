import { uncounted } from '../assertions/count.js';
import { onlyIfConclusive } from '../evidence/errors.js';
import type { IsRetried } from '../options/retry-on.js';
import { printInFull } from '../print/print.js';
import { matches, requirePattern } from './match.js';

/** Why a wait can no longer pass: a few words for its headline, and what it saw. */
export interface Hopeless {
  why: string;
  seen?: string;
}

/** The `failOn` option. */
export class StopPattern {
  constructor(
    private readonly pattern: unknown,
    private readonly isRetried: IsRetried,
  ) {
    requirePattern(pattern);
  }

  /** A slip in the pattern would let the wait go on and pass, so it is judged as in a negative wait. */
  check(value: unknown, noun: string): Hopeless | undefined {
    if (!uncounted(() => matches(this.pattern, value, onlyIfConclusive(this.isRetried), true))) return undefined;
    return { why: `${noun} matches failOn`, seen: printInFull(value) };
  }
}
