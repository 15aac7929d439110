import type { RetryOn } from '../options/retry-on.js';
import { isConstructor, isThenable, kindOf } from '../platform/kinds.js';
import { shorten } from '../report/copy.js';
import { paragraphs, printBriefly, printInFull, printPair } from '../report/print.js';
import { misuse } from '../report/usage.js';
import { asPattern, uncounted } from '../scope/assertions.js';
import { watchAssertions } from '../scope/expect-state.js';
import { isEqual } from './equality.js';
import { judgeError } from './errors.js';
import { closeness, printMismatch } from './explain.js';
import { type DeadEnd, isMatch, type Judgement, MATCH, matchIf } from './judgement.js';
import { adviceOnNearMiss, nearMissError } from './near-miss.js';
import { isPatternMaker } from './parts.js';
import { patternForVerdict, readResult, refuseUnfinished } from './results.js';
import { TextTests } from './text-tests.js';

/** A pattern, made ready for one wait. Only `judge` calls a function pattern. */
export interface CompiledPattern {
  /** What the user wrote. */
  readonly source: unknown;
  /** Never throws: an error is part of the judgement. */
  judge(value: unknown): Judgement;
  describe(): string;
  /** Why `value` did not match. */
  explain(value: unknown): string;
  /** Higher for a value that comes nearer to matching, and 0 for one that has nothing in common with the pattern. */
  closeness?(value: unknown): number;
  /** What to write, if the pattern may be why `value` did not match. */
  adviceOn(value: unknown): string | undefined;
}

/** A value to equal, which may have `like`, asymmetric matchers and `RegExp`s in it. */
class ValuePattern implements CompiledPattern {
  readonly #textTests: TextTests;

  constructor(
    readonly source: unknown,
    private readonly retryOn: RetryOn,
  ) {
    this.#textTests = new TextTests(source);
  }

  judge(value: unknown): Judgement {
    try {
      if (this.#textTests.applyTo(() => isEqual(value, this.source))) return MATCH;
      return { is: 'miss', findRefusal: () => nearMissError(value, this.#adviceOnMiss(value)) };
    } catch (error) {
      return judgeError(error, 'comparison', this.retryOn);
    }
  }

  describe(): string {
    return printBriefly(this.source);
  }

  explain(value: unknown): string {
    const { is } = this.judge(value);
    const advice = is === 'miss' && this.#adviceOnMiss(value);
    const difference = this.#textTests.applyTo(() => printMismatch(this.source, value));
    return paragraphs(
      difference,
      is === 'match' && 'It matches now, but it was changed after it was examined.',
      advice,
    );
  }

  closeness(value: unknown): number {
    return this.#textTests.applyTo(() => closeness(this.source, value));
  }

  adviceOn(value: unknown): string | undefined {
    return this.judge(value).is === 'miss' ? this.#adviceOnMiss(value) : undefined;
  }

  #adviceOnMiss(value: unknown): string | undefined {
    try {
      return this.#textTests.applyTo(() => adviceOnNearMiss(this.source, value));
    } catch {
      // A getter of the value threw, so no other reading of the pattern matches either.
      return undefined;
    }
  }
}

function asyncPattern(): Error {
  return misuse(
    'A pattern must be synchronous, but this one is async or returned a promise. ' +
      'Do the asynchronous part in the probe, or use assertEventually(async () => …).',
  );
}

const UNCOUNTED = 'After an assertion that is not counted, such as one of node:assert, it must return true.';
const SILENT = `This pattern returned undefined, which says neither "yes" nor "no". For "no", return false. ${UNCOUNTED}`;

class FunctionPattern implements CompiledPattern {
  /** Its latest call returned `undefined` with no counted assertion. */
  #wasSilent = false;

  constructor(
    readonly source: (value: unknown) => unknown,
    private readonly retryOn: RetryOn,
  ) {
    // Found now, because a receive may never have a message to call it with.
    if (kindOf(source) === 'AsyncFunction') throw asyncPattern();
    if (isPatternMaker(source)) throw patternForVerdict();
    if (isConstructor(source)) {
      throw misuse(`A class is not a pattern. For any instance of it, use expect.any(${source.name}).`);
    }
  }

  judge(value: unknown): Judgement {
    const { source } = this;
    try {
      watchAssertions();
      const { result, evidence } = asPattern(() => source(value));
      if (isThenable(result)) {
        result.then(undefined, () => undefined);
        throw asyncPattern();
      }
      refuseUnfinished(result, evidence);
      const said = readResult(result, evidence);
      this.#wasSilent = said === 'silent';
      return this.#wasSilent ? { is: 'miss', findRefusal: () => misuse(SILENT) } : matchIf(said === 'yes');
    } catch (error) {
      return judgeError(error, 'check', this.retryOn);
    }
  }

  describe(): string {
    const { source } = this;
    // A function that is written in place takes the name of its option.
    const name = source.name === 'when' ? '' : source.name;
    return `a match for ${name || shorten(Function.prototype.toString.call(source).replace(/\s+/g, ' '), 120)}`;
  }

  explain(value: unknown): string {
    return paragraphs(printPair(this.describe(), value), this.adviceOn());
  }

  adviceOn(): string | undefined {
    return this.#wasSilent ? `The pattern returned undefined. ${UNCOUNTED}` : undefined;
  }
}

/** Refuses what can be seen to be no pattern before there is a value to try it on. */
export function compilePattern(source: unknown, retryOn: RetryOn = () => false): CompiledPattern {
  if (isThenable(source)) throw misuse('A pattern cannot be a promise. Await it first.');
  return typeof source === 'function'
    ? new FunctionPattern(source as () => unknown, retryOn)
    : new ValuePattern(source, retryOn);
}

/** Says why a value that was not awaited ends the wait, if it does. */
export type FailOnCheck = (value: unknown) => DeadEnd | undefined;

/** A `failOn` that is too strict would let the wait pass, so it is judged as "never" is. */
export function compileFailOn(source: unknown, retryOn: RetryOn, noun: string): FailOnCheck {
  if (source === undefined) return () => undefined;
  const pattern = compilePattern(source, retryOn);
  return (value) =>
    isMatch(
      uncounted(() => pattern.judge(value)),
      true,
    )
      ? { why: `${noun} matches failOn`, seen: printInFull(value) }
      : undefined;
}
