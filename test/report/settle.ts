import { assertEventually } from 'expect-eventually';

/** A wait that is in another file than its block. */
export const settle = (block) => assertEventually(block, { maxAttempts: 4 });
