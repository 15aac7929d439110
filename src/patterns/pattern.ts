import type { RetryOn } from '../options/retry-on.js';
import { isConstructor, isThenable, kindOf } from '../platform/kinds.js';
import { shorten } from '../report/copy.js';
import { paragraphs, printBriefly, printInFull, printPair } from '../report/print.js';
import { misuse } from '../report/usage.js';
import { uncounted } from '../scope/assertions.js';
import { isEqual } from './equality.js';
import { judgeError } from './errors.js';
import { closeness, printMismatch } from './explain.js';
import { type Hopeless, type Judgement, MATCH, matchIf, Referee } from './judgement.js';
import { callPattern, readResult } from './results.js';
import { adviceOnSlip, slipError } from './slips.js';
import { TextTests } from './text-tests.js';
import { isPatternMaker, noMatcher, patternForVerdict, refuseUnfinished } from './unfinished.js';
import { assertsUnseen, mayAssertUnseen, type Predicate, UNSEEN_ADVICE } from './unseen-assertions.js';

/** A pattern, made ready for one wait. Only `judge` calls a function pattern, so that lacks the optional methods. */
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
  /** The slip, if one is why `value` did not match. */
  adviceOn?(value: unknown): string | undefined;
  /** Whether a value that did not match would match now. */
  matchesNow?(value: unknown): boolean;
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
      return { is: 'miss', findSlip: () => slipError(this.#findSlip(value), value) };
    } catch (error) {
      return judgeError(error, this.retryOn);
    }
  }

  describe(): string {
    return printBriefly(this.source);
  }

  explain(value: unknown): string {
    const { is } = this.judge(value);
    const advice = is === 'miss' && this.#findSlip(value);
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
    return this.judge(value).is === 'miss' ? this.#findSlip(value) : undefined;
  }

  matchesNow(value: unknown): boolean {
    return this.judge(value).is === 'match';
  }

  #findSlip(value: unknown): string | undefined {
    try {
      return adviceOnSlip(this.source, value, this.#textTests);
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

class FunctionPattern implements CompiledPattern {
  /** It has returned `undefined` with no counted assertion. */
  #wasSilent = false;

  constructor(
    readonly source: Predicate,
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
      const { result, evidence } = callPattern(() => source(value));
      if (isThenable(result)) {
        result.then(undefined, () => undefined);
        throw asyncPattern();
      }
      refuseUnfinished(result, evidence);
      const said = readResult(result, evidence);
      if (said !== 'silent') return matchIf(said === 'yes');
      this.#wasSilent = true;
      if (evidence.awaitsMatcher) return { is: 'miss', findSlip: noMatcher };
      // `undefined` alone proves nothing: `(job) => job?.isReady` returns it too.
      return { is: 'miss', findSlip: () => (mayAssertUnseen(source) ? misuse(UNSEEN_ADVICE) : undefined) };
    } catch (error) {
      return judgeError(error, this.retryOn);
    }
  }

  describe(): string {
    const { source } = this;
    // A function that is written in place takes the name of its option.
    const name = source.name === 'when' ? '' : source.name;
    const advice = this.#wasSilent && assertsUnseen(source) ? ` (${UNSEEN_ADVICE})` : '';
    return `a match for ${name || shorten(String(source).replace(/\s+/g, ' '), 120)}${advice}`;
  }

  explain(value: unknown): string {
    return printPair(this.describe(), value);
  }
}

/** Refuses what can be seen to be no pattern before there is a value to try it on. */
export function compilePattern(source: unknown, retryOn: RetryOn = () => false): CompiledPattern {
  if (isThenable(source)) throw misuse('A pattern cannot be a promise. Await it first.');
  return typeof source === 'function'
    ? new FunctionPattern(source as Predicate, retryOn)
    : new ValuePattern(source, retryOn);
}

/** Says why a value that was not awaited ends the wait, if it does. */
export type FailOnCheck = (value: unknown) => Hopeless | undefined;

/** A slip in `failOn` would let the wait pass, so it is judged as "never" is. */
export function compileFailOn(source: unknown, retryOn: RetryOn, noun: string): FailOnCheck {
  if (source === undefined) return () => undefined;
  const [pattern, referee] = [compilePattern(source, retryOn), new Referee('never')];
  return (value) =>
    referee.isDecidedBy(uncounted(() => pattern.judge(value)))
      ? { why: `${noun} matches failOn`, seen: printInFull(value) }
      : undefined;
}
