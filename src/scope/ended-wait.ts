import type { Place } from '../errors/call-site.js';

/** A test or a `describe` block. Jest keeps the block around it in `parent`, and Vitest in `suite`. */
export interface Named {
  name: string;
  parent?: Named | undefined;
  suite?: Named | undefined;
  filepath?: string | undefined;
}

/** A wait that has ended, for the reporter. Its times are real milliseconds. */
export interface EndedWait {
  took: number;
  /** Why it may have been slow. */
  remark: string | undefined;
  /** How near it came to failing, if it passed and a slower machine could have failed it. */
  limit: { used: number; had: number; setBy: 'test' | 'hook' | undefined } | undefined;
  /** The runner's own object for the test. */
  test: Named | undefined;
  findPlace(): Place | undefined;
}
