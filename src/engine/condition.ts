import type { Moment } from '../fake-time/moment.js';
import type { Request, Settings } from '../options/settings.js';
import type { Probe, Subscribe } from '../options/types.js';
import type { Hopeless, Judgement, Referee, Thrown } from '../patterns/judgement.js';
import type { Evidence } from '../scope/attempt-scope.js';

/** How a wait was asked for. */
export interface Call extends Request {
  /** The function that the user called. A failure's stack starts at its caller. */
  caller: (...args: never[]) => unknown;
  /** Names the wait in a failure that has no `message`. Default: the caller's name. */
  name?: string;
  /** Its `fakeTimers: 'hold'` is ours and not the user's, so a failure must not speak of it. */
  holdsClockUnasked?: boolean;
  /** What counts for `expect.assertions`: by default, the assertions of the deciding attempt. */
  counts?: 'one' | 'nothing';
}

export function nameOfWait({ name, caller }: Call): string {
  return name ?? caller.name;
}

/** What each attempt of a wait calls, and what counts as a pass. */
export interface Condition<T> {
  probe: Probe<T>;
  /** The probe is a block, so its failed assertion is its verdict. */
  isBlock?: boolean;
  /** What it throws is judged as the probe's errors are. */
  judge(value: T, evidence: Evidence): Judgement | PromiseLike<Judgement>;
  /** Why `value` was not accepted. */
  explain(value: T): string;
  /** What was accepted, for a failure under `.not`. Default: the value. */
  explainPass?(value: T): string;
  /** A word for the history to show in place of `value`. */
  summarise?(value: T, hasPassed: boolean): string | undefined;
  /** The parts of `value` that decide, by their paths, for the history to show. Default: all of it. */
  namedFields?(value: T): Record<string, unknown> | undefined;
  /** An error that ends the wait after any attempt, although it may be of a kind that is retried. */
  fatalError?(): Thrown | undefined;
  /** What the wait had seen, if `error` came from its source. */
  explainSourceError?(error: Error): string | undefined;
  /** When the match came about, if that is known to be before the attempt that saw it. */
  matchedAt?(): Moment | undefined;
  /** Why no later attempt can pass, if that is so. */
  isHopeless?(value: T, hasPassed: boolean): Hopeless | undefined;
  /** Advice for the end of a failure. */
  hint?: () => string | undefined;
  /** False when the explanation tells the whole story. */
  hasHistory?: boolean;
  /** Says when to make the next attempt, in place of polling. */
  wakeOn?: Subscribe | undefined;
  /** Called just before the attempt that is known to be the last. */
  beforeLastAttempt?(): void;
  /** Called once, in the same tick as the verdict or whatever else ended the wait. */
  onEnd?(hasPassed: boolean): void;
}

/** Builds a condition once the options are known to be good. Throws on bad arguments. */
export type Define<T> = (settings: Settings, referee: Referee) => Condition<T>;
