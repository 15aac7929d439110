import { misuse } from '../errors/usage.js';
import { formatDuration } from '../print/print.js';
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
  maxAttempts: number;
  delay: number;
  stableFor: number;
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
  'onTimeout',
  ...COMMON,
];

/** For a wait for a value. */
export const VALUE_OPTIONS: readonly string[] = [...WAIT_OPTIONS, 'failOn'];

function timeoutOf(given: OptionValues, fallback: number, scale: number): number {
  const { deadline, maxAttempts, stableFor = 0, delay = 0 } = given;
  const timeout = given.timeout ?? (deadline === undefined && maxAttempts === undefined ? fallback : Infinity);
  if (stableFor > timeout) {
    throw misuse(
      `Option "stableFor" must fit within "timeout" (${formatDuration(timeout)}), but got ${formatDuration(stableFor)}.`,
      RangeError,
    );
  }
  // `Date.now()` may be faked, but it is the clock that the deadline was taken from.
  const untilDeadline = deadline === undefined ? Infinity : Math.max(0, deadline - Date.now() - delay);
  return Math.min(timeout * scale, untilDeadline);
}

/** A wait that is woken does not poll, unless it was itself given an interval. */
export function whenWoken(settings: Settings): Settings {
  return settings.hasOwnInterval ? settings : { ...settings, interval: Infinity };
}

/** An inner wait treats fake timers as its outer wait does, unless it is told otherwise. */
export function resolveSettings(request: Request, outerMode: FakeTimersMode | undefined): Settings {
  const { kind = 'eventually' } = request;
  const isWindow = KINDS[kind].lasts === 'duration';
  const given = readOptions(request.options, request.optionNames ?? (isWindow ? WINDOW_OPTIONS : WAIT_OPTIONS));
  const defaults = currentDefaults();
  return {
    kind,
    timeLimit: isWindow
      ? (given.duration ?? defaults.duration)
      : timeoutOf(given, defaults.timeout, kind === 'never' ? 1 : defaults.timeoutScale),
    maxAttempts: given.maxAttempts ?? Infinity,
    delay: given.delay ?? 0,
    stableFor: given.stableFor ?? 0,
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
