// The fixed durations of every wait, in real milliseconds.

/** Real work that has been silent for this long is taken to be idle. */
export const QUIET_PERIOD = 100;

/** How soon to check again on a change that cannot announce itself. */
export const RECHECK = {
  /** Whether work that is in flight has ended. */
  work: 1,
  usual: 5,
  /** Whether the test has faked its timers, or started its own timeout. */
  test: 100,
};

/** How long an attempt may run on after the wait's time is up. */
export const EXTRA_TIME = {
  usual: 50,
  /** For an attempt that is the wait's only chance, where giving up early would be a flaky failure. */
  onlyChance: 500,
  /** For the last attempt of a wait that watches, which cannot pass without it. */
  watching: 1000,
};

/** The room that a wait leaves before the timeout of its test or hook. */
export const ROOM = {
  /** For the failure to reach the runner. Of a short timeout, a tenth is enough. */
  report: (timeout: number): number => Math.min(100, timeout / 10),
  /** For the fake clock to spend the rest of a budget. */
  fakeClock: 250,
  /** For the rest of the test, after a window on the fake clock: this is how long that may watch real work. */
  longestWatch: (timeLeft: number): number => (timeLeft === Infinity ? 2500 : (timeLeft * 2) / 3),
};

/** What a probe may cost. */
export const PROBE_COST = {
  /** From its second attempt on, a wait pauses for at least this many times the attempt's synchronous part. */
  pauseFactor: 2,
  /** The same for a wait that watches. With the cost of waking up, that comes to a tenth of the CPU. */
  watchingPauseFactor: 11,
  /** A probe is cheap while its attempts take less than this each, or less than this in all. */
  cheap: { each: 1, inAll: 500 },
  /** On the fake clock, a costly probe runs less often as time goes on. Raise this to run it more often. */
  allowed: 250,
};
