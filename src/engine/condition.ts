import type { Moment } from '../fake-time/moment.js';
import type { Request, Settings } from '../options/settings.js';
import type { Probe, Subscribe } from '../options/types.js';
import type { DeadEnd, Judgement } from '../patterns/judgement.js';
import type { Evidence } from '../scope/attempt-scope.js';

/** How a wait was asked for. */
export interface Call extends Request {
  /** The function that the user called. A failure's stack starts at its caller. */
  caller: (...args: never[]) => unknown;
  /** Names the wait in a failure that has no `message`. Default: the caller's name. */
  name?: string;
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
  judge(value: T, evidence: Evidence, isLastAttempt: boolean): Judgement | PromiseLike<Judgement>;
  /** Why `value` was not accepted. */
  explain(value: T): string;
  /** What was accepted, for a failure under `.not`. Default: the value. */
  explainPass?(value: T): string;
  /** A word for the history to show in place of `value`. */
  summarise?(value: T, hasPassed: boolean): string | undefined;
  /** The parts of `value` that decide, by their paths, for the history to show. Default: all of it. */
  namedFields?(value: T): Record<string, unknown> | undefined;
  /** When the match came about, if that is known to be before the attempt that saw it. */
  matchedAt?(): Moment | undefined;
  /** Why no later attempt can pass, if that is so. */
  deadEnd?(value: T, hasPassed: boolean): DeadEnd | undefined;
  /** Advice for the end of a failure. */
  hint?: () => string | undefined;
  /** False when the explanation tells the whole story. */
  hasHistory?: boolean;
  /** Says when to make the next attempt, in place of polling. */
  wakeOn?: Subscribe | undefined;
  /** Called once, in the same tick as the verdict or whatever else ended the wait. */
  onEnd?(hasPassed: boolean): void;
}

/** Builds a condition once the options are known to be good. Throws on bad arguments. */
export type Define<T> = (settings: Settings) => Condition<T>;

/** The window with which a wait goes on once it has passed, to see that nothing more comes. */
export type ThenWatch<T> = () => { call: Call; define: Define<T> } | undefined;
