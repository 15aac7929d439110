/** Milliseconds, or text such as `'250ms'`, `'2s'` or `'1.5 minutes'`. */
export type Duration = number | string;

/** What a block or a probe is called with. */
export interface AttemptContext {
  /** The number of this attempt. The first is 1. */
  readonly attempt: number;
  /** Aborts when the wait ends. If the wait passes with a `Response` or a stream, it aborts when the test ends. */
  readonly signal: AbortSignal;
}

/** Returns the current value, or a promise of it. A wait calls it once for each attempt. */
export type Probe<T> = (context: AttemptContext) => T | PromiseLike<T>;

/**
 * What a wait does with a fake clock.
 * `'jump'`: go to each timer. `'realtime'`: keep the real pace. `'hold'`: nothing.
 */
export type FakeTimersMode = 'jump' | 'realtime' | 'hold';

/** Starts calling `wake` on every change, and returns a function that unsubscribes. */
export type Subscribe = (wake: () => void) => () => unknown;

/** A notifier or a mailbox. */
export interface WakeSource {
  readonly [Symbol.toStringTag]: 'Notifier' | 'Mailbox';
}

/** `'any'`, an error code such as `'ENOENT'` or `'57P03'`, an error class, or a predicate. */
export type RetryRule =
  | 'any'
  | Uppercase<string>
  | (abstract new (...args: never[]) => unknown)
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as for `Promise.catch`: lets `(e) => e.code === …` compile
  | ((error: any) => unknown);

interface CommonOptions {
  /**
   * The pause after each attempt, or a function that takes the attempt's number and returns the pause.
   * Default: it grows from 1 to 50 ms. A window or a `.not` with a cheap synchronous probe stays at 1 ms.
   */
  interval?: Duration | ((attempt: number) => Duration) | undefined;
  /** A pause before the first attempt. It does not count against `timeout`. Default: 0. */
  delay?: Duration | undefined;
  /**
   * More errors to retry, such as `'ENOENT'`.
   * Failed assertions and reads of `undefined` or `null` are always retried.
   */
  retryOn?: RetryRule | readonly RetryRule[] | undefined;
  /** Starts an attempt each time that this reports a change. Turns polling off, unless you also give `interval`. */
  wakeOn?: WakeSource | Subscribe | undefined;
  /** Ends the wait when it aborts. The wait rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** A name for the wait in its failure. */
  message?: string | undefined;
  /** What to do with a fake clock. Default: `'jump'`, which moves the clock from one timer to the next. */
  fakeTimers?: FakeTimersMode | undefined;
}

/** The options of a wait for something to happen. */
export interface WaitOptions extends CommonOptions {
  /**
   * How long to keep trying, or exactly how long a `.not` watches.
   * `0` is one attempt, and `Infinity` uses all of the test's time. Default: 3 s.
   */
  timeout?: Duration | undefined;
  /** When to give up. The default `timeout` then does not apply. */
  deadline?: Date | undefined;
  /** How many attempts to make at most. The default `timeout` then does not apply. */
  maxAttempts?: number | undefined;
  /** How long attempts must keep passing, within `timeout`. An attempt that does not pass starts this time again. */
  stableFor?: Duration | undefined;
  /**
   * Fails the wait at once if it would pass sooner than this after its call. It is exact under fake timers.
   * An attempt counts from its start, and each message from its arrival.
   * It must fit within `timeout`, and does not go with `delay` or with `.not`.
   *
   * @example
   * await expect(onSearch).toEventuallyHaveBeenCalled({ notBefore: '300ms' });
   */
  notBefore?: Duration | undefined;
  /** Runs once on a timeout, for at most 1 s. What it returns or throws is added to the failure. */
  onTimeout?: (() => unknown) | undefined;
}

/** The options of a window, which is a wait that checks that nothing changes. */
export interface WindowOptions extends CommonOptions {
  /** Exactly how long to watch, as for "not yet". Default: 100 ms, and then until the pending timers have run. */
  duration?: Duration | undefined;
}

/** What `configure` can set. */
export interface Defaults
  extends Pick<WaitOptions, 'timeout' | 'interval' | 'retryOn' | 'fakeTimers'>, Pick<WindowOptions, 'duration'> {
  /**
   * Multiplies the `timeout` of every wait except a `.not`, for a slow machine.
   * Default: `EVENTUALLY_TIMEOUT_SCALE`, or 1.
   */
  timeoutScale?: number | undefined;
  /**
   * `false` keeps the real clock under `EVENTUALLY_SLOWDOWN`, for tests that depend on another process or thread.
   *
   * @example
   * afterAll(configure({ slowdown: false }));
   */
  slowdown?: boolean | undefined;
  /** The `expect` for `expectEventually` to use, where there is no setup file. */
  expect?: ((subject: never) => unknown) | undefined;
}
