import type { FakeFacts } from '../fake-time/wait-on-fake-clock.js';
import type { Kind } from '../options/kinds.js';
import type { Seen } from './history.js';

/** A wait at one moment, as plain data: all that a report is written from. */
export interface WaitRecord {
  name: string;
  kind: Kind;
  /** Its `timeout` or `duration`. */
  budget: number;
  stableFor: number;
  elapsed: number;
  attempts: number;
  /** False for a mailbox or a stub: how often those were looked at says nothing. */
  hasHistory: boolean;
  seen: Seen;
  /** Whether the latest attempt that finished passed, if any has finished. */
  wasPassing: boolean | undefined;
  /** The last mismatch, or the last match where matching was the fault. */
  finding: { text: string } | { error: unknown } | undefined;
  whyHopeless: string | undefined;
  /** The attempt that is still running, and the waits inside it. */
  running: { age: number; innerWaits: string[] } | undefined;
  fake: FakeFacts;
  /** The test's own timeout, and the time that is left for `onTimeout` before it. */
  test: { timeout: number; room: number } | undefined;
  hint: string | undefined;
  onTimeout: (() => unknown) | undefined;
}
