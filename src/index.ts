import './runners/ambient.js';

export { configure } from './options/defaults.js';
export { createMailbox } from './mailbox/mailbox.js';
export { assertReceive, assertReceiveAll, assertReceived, refuteReceive, refuteReceived } from './mailbox/receive.js';
export { like } from './patterns/like.js';
export { WaitTimeoutError } from './report/errors.js';
export { assertConsistently, assertEventually } from './waits/blocks.js';
export { waitForCase, waitForFirst } from './waits/clauses.js';
export { expectEventually } from './waits/expect-eventually.js';
export { createNotifier } from './waits/notifier.js';
export { tryWait } from './waits/try-wait.js';
export { eventually, waitForValue, waitUntil } from './waits/values.js';

export type { AttemptContext, Defaults, Duration, Probe, WaitOptions, WindowOptions } from './options/types.js';
export type { ReceiveAllOptions, ReceiveOptions } from './mailbox/receive.js';
export type { Deferred, Down, Mailbox, MailboxOptions, MessageOf, Source } from './mailbox/types.js';
export type {
  Asymmetric,
  Expected,
  FailOn,
  Guarded,
  Like,
  Matched,
  Pattern,
  Tagged,
  Widened,
} from './patterns/types.js';
export type { Block, CheckedBlock } from './waits/blocks.js';
export type { Branch, Case } from './waits/clauses.js';
export type { EventualAssertion, EventualCallAssertion, EventualMatchers } from './waits/expect-eventually-types.js';
export type { Notifier } from './waits/notifier.js';
export type { WaitResult } from './waits/try-wait.js';
export type { Truthy } from './waits/values.js';
