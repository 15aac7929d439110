import { builtin, variable } from '../../platform/builtin.js';
import { addToTally, emptyTally, TALLY } from '../../report/tally.js';
import { runner } from '../../scope/runner.js';

/** Jest has no way from a test to a reporter, so the reporter names a folder in which each file leaves its tally. */
export function tallyForReporter(afterAll: (hook: () => void) => void): void {
  const folder = variable(TALLY);
  if (!folder) return;
  const path = `${folder}/${builtin('node:crypto')?.randomUUID()}.json`;
  const tally = emptyTally();
  let hasEnded = false;
  const save = (): void => {
    if (hasEnded && tally.waits > 0) builtin('node:fs')?.writeFileSync(path, JSON.stringify(tally));
  };
  // The user's own `afterAll` hooks run after ours, and may wait too.
  runner.onWaitEnd = (wait) => (addToTally(tally, wait), save());
  afterAll(() => ((hasEnded = true), save()));
}
