import type { Place } from '../errors/call-site.js';

/** What a failed assertion says about itself. */
export interface FailureFacts {
  /** The value that it received, if it kept it. */
  received?: { value: unknown };
  /** The value that it expected, if its message has no diff yet. */
  expected?: { value: unknown };
  /** The gist of its message, in one line. */
  summary: string;
}

/** The calls that a spy has recorded. */
export interface SpyCalls {
  /** The name that it was given, or that of the function that it replaces. */
  name: string | undefined;
  /** One object for each call, which stays the same until the spy is cleared. */
  records: readonly unknown[];
  argumentsOf(record: unknown): unknown[];
}

/** A wait that has ended, for the reporter. Its times are real milliseconds. */
export interface EndedWait {
  took: number;
  /** Why it may have been slow. */
  remark: string | undefined;
  /** How near it came to failing, if it passed and a slower machine could have failed it. */
  limit: { used: number; had: number; isTests: boolean } | undefined;
  /** The runner's own object for the test. */
  test: { name: string } | undefined;
  findPlace(): Place | undefined;
}
