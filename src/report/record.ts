import type { Hopeless } from '../evidence/judgement.js';
import type { Kind } from '../options/kinds.js';
import type { FakeTimersMode } from '../options/types.js';
import type { RunnerLimit } from '../scope/timed-scope.js';
import type { ClockFacts } from '../time/budget.js';
import type { Seen } from './history.js';

/** A wait at one moment, as plain data: all that a report is written from. */
export interface WaitRecord {
  name: string;
  kind: Kind;
  /** Its `timeout` or `duration`. */
  timeLimit: number;
  stableFor: number;
  /** If it would have passed sooner than `notBefore`: both times. */
  early: { notBefore: number; after: number } | undefined;
  elapsed: number;
  attempts: number;
  /** False for a mailbox or a stub, whose number of attempts says nothing. */
  hasHistory: boolean;
  seen: Seen;
  /** What the latest attempt returned, or else what it asserted on, where that is known. */
  subject: unknown;
  /** Whether the latest attempt that finished passed, if any has finished. */
  wasPassing: boolean | undefined;
  /** The last mismatch, or the last match where matching was the fault. */
  finding: { text: string } | { error: unknown } | undefined;
  hopeless: Hopeless | undefined;
  /** The attempt that is still running, and the waits inside it. */
  running: { age: number; innerWaits: string[] } | undefined;
  fakeTimers: FakeTimersMode;
  fake: ClockFacts | undefined;
  runnerLimit: RunnerLimit | undefined;
  hint: string | undefined;
}
