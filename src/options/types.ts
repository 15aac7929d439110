/** Milliseconds, or text such as `'250ms'`, `'2s'` or `'1.5 minutes'`. */
export type Duration = number | string;

/** What a block or a probe is called with. */
export interface AttemptContext {
  /** Counts from 1. */
  readonly attempt: number;
  /** Aborts when the wait ends, or when the test does if the wait passed with a `Response` or a stream. */
  readonly signal: AbortSignal;
}

/** Returns the value to look at, or a promise of it. */
export type Probe<T> = (context: AttemptContext) => T | PromiseLike<T>;

/** What a wait does with a fake clock: move it timer by timer, at the real pace, or not at all. */
export type FakeTimersMode = 'jump' | 'realtime' | 'hold';

/** Starts calling `wake` on every change, and returns a function that stops it. */
export type Subscribe = (wake: () => void) => () => unknown;

/** A notifier or a mailbox. */
export interface WakeSource {
  readonly [Symbol.toStringTag]: 'Notifier' | 'Mailbox';
}

/** `'any'`, an error code such as `'ENOENT'`, an error class, or a predicate. */
export type RetryRule =
  | 'any'
  | Uppercase<string>
  | (abstract new (...args: never[]) => unknown)
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as for `Promise.catch`: lets `(e) => e.code === …` compile
  | ((error: any) => unknown);

interface CommonOptions {
  /** The pause after an attempt ends, or a function of the attempt's number. Adaptive by default. */
  interval?: Duration | ((attempt: number) => Duration) | undefined;
  /** A pause before the first attempt, not counted in the timeout. */
  delay?: Duration | undefined;
  /** Errors to retry beside failed assertions and values that are not there yet. */
  retryOn?: RetryRule | readonly RetryRule[] | undefined;
  /** Look again when this says so. Turns polling off unless `interval` is given. */
  wakeOn?: WakeSource | Subscribe | undefined;
  /** Ends the wait, which rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Names the wait in its failure. */
  message?: string | undefined;
  /** What to do with a fake clock. Default: `'jump'`. */
  fakeTimers?: FakeTimersMode | undefined;
}

/** The options of a wait for something to happen. */
export interface WaitOptions extends CommonOptions {
  /** How long to keep trying. `0` is one attempt. Default: 3 s. */
  timeout?: Duration | undefined;
  /** When to give up. Lifts the default timeout. */
  deadline?: Date | undefined;
  /** How many attempts to make at most. Lifts the default timeout. */
  maxAttempts?: number | undefined;
  /** How long it must keep passing, within the timeout. A miss starts this again. */
  stableFor?: Duration | undefined;
  /** Runs once on a timeout. What it returns joins the report. */
  onTimeout?: (() => unknown) | undefined;
}

/** The options of a wait that watches a window of time. */
export interface WindowOptions extends CommonOptions {
  /** The length of the window. Default: 100 ms. */
  duration?: Duration | undefined;
}

/** What `configure` can set. */
export interface Defaults
  extends Pick<WaitOptions, 'timeout' | 'interval' | 'retryOn' | 'fakeTimers'>, Pick<WindowOptions, 'duration'> {
  /** Multiplies every timeout, for a slow machine. Default: `EVENTUALLY_TIMEOUT_SCALE`, or 1. */
  timeoutScale?: number | undefined;
  /** A block must assert or return a truthy value, and a negative wait must get an answer. Default: `false`. */
  strict?: boolean | undefined;
  /** The `expect` for `expectEventually` to use, where there is no setup file. */
  expect?: ((subject: never) => unknown) | undefined;
}
