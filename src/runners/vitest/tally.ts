import { addToTally, emptyTally, TALLY, type Tally } from '../../report/tally.js';
import type { EndedWait } from '../../scope/ended-wait.js';
import { findWorker } from './tasks.js';

/** Vitest sends a file's `meta` to its reporters when the file ends, and keeps it in the report of a shard. */
export function tallyInFile(wait: EndedWait): void {
  const meta = findWorker()?.current?.file.meta;
  if (meta) addToTally((meta[TALLY] ??= emptyTally()) as Tally, wait);
}
