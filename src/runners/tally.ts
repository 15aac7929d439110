import type { EndedWait, Named } from '../scope/runner.js';

/** The name under which a runner carries tallies from its workers to the reporter. */
export const TALLY = 'EXPECT_EVENTUALLY_TALLY';

export interface Entry extends Pick<EndedWait, 'took' | 'remark' | 'limit'> {
  place: { file: string; line: number } | undefined;
  test: string | undefined;
}

/** The waits of one test file, as JSON of a bounded size. */
export interface Tally {
  waits: number;
  tests: number;
  took: number;
  /** The waits that were slowest, and those that came nearest to their limit. */
  notable: Entry[];
}

/** How many of each sort are kept for a file. */
const KEPT = 20;
/** A quicker wait is only counted. */
const LEAST_NOTABLE = 1;

const counted = new WeakSet<object>();

export function emptyTally(): Tally {
  return { waits: 0, tests: 0, took: 0, notable: [] };
}

export function shareOf({ limit }: Pick<Entry, 'limit'>): number {
  return limit ? limit.used / limit.had : 0;
}

/** The names of a test and of the `describe` blocks around it. Jest's outermost block, and Vitest's, is the file. */
function titleOf({ name, parent, suite }: Named): string {
  const outer = parent?.parent ? parent : suite?.filepath === undefined ? suite : undefined;
  return outer ? `${titleOf(outer)} > ${name}` : name;
}

export function addToTally(tally: Tally, wait: EndedWait): void {
  const { took, remark, limit, test } = wait;
  tally.waits++;
  tally.took += took;
  if (test && !counted.has(test)) {
    counted.add(test);
    tally.tests++;
  }
  if (took < LEAST_NOTABLE) return;

  const entry: Entry = { took, remark, limit, test: test && titleOf(test), place: undefined };
  const all = [...tally.notable, entry];
  const top = (measure: (entry: Entry) => number): Entry[] =>
    all.toSorted((a, b) => measure(b) - measure(a)).slice(0, KEPT);
  tally.notable = [...new Set([...top(({ took }) => took), ...top(shareOf)])];
  // Reading a stack is costly, so it is done last.
  const place = tally.notable.includes(entry) ? wait.findPlace() : undefined;
  entry.place = place && { file: place.file, line: place.line };
}
