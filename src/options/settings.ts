import { formatDuration } from '../report/print.js';
import { misuse } from '../report/usage.js';
import { currentDefaults } from './defaults.js';
import { type Kind, KINDS } from './kinds.js';
import { type OptionValues, readOptions } from './readers.js';
import type { RetryOn } from './retry-on.js';
import type { FakeTimersMode } from './types.js';

/** What a wait's settings are made from. */
export interface Request {
  /** Default: `'eventually'`. */
  kind?: Kind;
  options: unknown;
  /** The options that apply, where they are not the usual ones. */
  optionNames?: readonly string[];
  /** Every error means "not yet", as with `retryOn: 'any'`. */
  retriesAnyError?: boolean;
}

/** The options of one wait, with the defaults filled in. */
export interface Settings extends Pick<
  OptionValues,
  'interval' | 'failOn' | 'wakeOn' | 'signal' | 'message' | 'onTimeout'
> {
  kind: Kind;
  /** The `timeout` or the `duration`, whichever applies. */
  timeLimit: number;
  /** For a watch whose call states no length: how long it may go on for pending timers. Otherwise 0. */
  longestAddedWatch: number;
  maxAttempts: number;
  delay: number;
  stableFor: number;
  notBefore: number;
  retryOn: RetryOn;
  hasOwnRetryOn: boolean;
  fakeTimers: FakeTimersMode;
  /** Whether `interval` was given to this very wait, which then polls even if it can be woken. */
  hasOwnInterval: boolean;
}

const COMMON = ['interval', 'delay', 'retryOn', 'wakeOn', 'signal', 'message', 'fakeTimers'];

const WINDOW_OPTIONS: readonly string[] = ['duration', ...COMMON];
export const WAIT_OPTIONS: readonly string[] = [
  'timeout',
  'deadline',
  'maxAttempts',
  'stableFor',
  'notBefore',
  'onTimeout',
  ...COMMON,
];

/** For a wait for a value. */
export const VALUE_OPTIONS: readonly string[] = [...WAIT_OPTIONS, 'failOn'];

function requireWithin(name: string, length: number, limitName: string, limit: number): void {
  if (length <= limit) return;
  const text = `must fit within "${limitName}" (${formatDuration(limit)}), but got ${formatDuration(length)}.`;
  throw misuse(`Option "${name}" ${text}`, RangeError);
}

function resolveTimeout(given: OptionValues, fallback: number, scale: number): number {
  const { deadline, maxAttempts, stableFor = 0, notBefore = 0, delay = 0 } = given;
  const timeout = given.timeout ?? (deadline === undefined && maxAttempts === undefined ? fallback : Infinity);
  // `Date.now()` may be faked, but it is the clock that the deadline was taken from.
  const untilDeadline = deadline === undefined ? Infinity : Math.max(0, deadline - Date.now() - delay);
  requireWithin('stableFor', stableFor, 'timeout', timeout);
  requireWithin('notBefore', notBefore, 'timeout', timeout);
  requireWithin('notBefore', notBefore, 'deadline', untilDeadline);
  if (given.notBefore !== undefined && given.delay !== undefined) {
    throw misuse('Option "notBefore" does not go with "delay": a wait sees nothing during its delay. Remove "delay".');
  }
  return Math.min(Math.max(timeout * scale, notBefore), untilDeadline);
}

/** A wait that is woken does not poll, unless it was itself given an interval. */
export function whenWoken(settings: Settings): Settings {
  return settings.hasOwnInterval ? settings : { ...settings, interval: Infinity };
}

/** An inner wait treats fake timers as its outer wait does, unless it is told otherwise. */
export function resolveSettings(request: Request, outerMode: FakeTimersMode | undefined): Settings {
  const { kind = 'eventually' } = request;
  const { lasts, watches } = KINDS[kind];
  const isWindow = lasts === 'duration';
  const names = request.optionNames ?? (isWindow ? WINDOW_OPTIONS : WAIT_OPTIONS);
  // A wait that watches passes at the end of its time, so it cannot be early. Its pattern says what it fails on.
  const accepted = watches ? names.filter((name) => name !== 'notBefore' && name !== 'failOn') : names;
  const given = readOptions(request.options, accepted);
  const defaults = currentDefaults();
  const statesLength = (given.duration ?? given.timeout ?? given.deadline ?? given.maxAttempts) !== undefined;
  return {
    kind,
    timeLimit: isWindow
      ? (given.duration ?? defaults.duration)
      : resolveTimeout(given, defaults.timeout, watches ? 1 : defaults.timeoutScale),
    longestAddedWatch: watches && !statesLength ? defaults.timeout : 0,
    maxAttempts: given.maxAttempts ?? Infinity,
    delay: given.delay ?? 0,
    stableFor: given.stableFor ?? 0,
    notBefore: given.notBefore ?? 0,
    retryOn: request.retriesAnyError ? () => true : (given.retryOn ?? defaults.retryOn),
    hasOwnRetryOn: given.retryOn !== undefined,
    fakeTimers: given.fakeTimers ?? outerMode ?? defaults.fakeTimers,
    interval: given.interval ?? defaults.interval,
    hasOwnInterval: given.interval !== undefined,
    failOn: given.failOn,
    wakeOn: given.wakeOn,
    signal: given.signal,
    message: given.message,
    onTimeout: given.onTimeout,
  };
}
