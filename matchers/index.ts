import { toConsistently } from './to-consistently.js';
import { toEventuallyHaveBeenCalledTimes } from './to-eventually-have-been-called-times.js';
import { toEventuallyHaveBeenCalledWith } from './to-eventually-have-been-called-with.js';
import { toEventuallyHaveBeenCalled } from './to-eventually-have-been-called.js';
import { toEventuallyPass } from './to-eventually-pass.js';
import { toEventually } from './to-eventually.js';
import { toHaveReceived } from './to-have-received.js';
import { toReceive } from './to-receive.js';

export type { WaitMatchers } from './types.js';

/**
 * The matchers, for a runner that has no setup line. The setup line registers them for you, and adds the test hooks.
 *
 * @example
 * expect.extend(matchers);
 */
export const matchers = {
  toEventually,
  toEventuallyPass,
  toConsistently,
  toReceive,
  toHaveReceived,
  toEventuallyHaveBeenCalled,
  toEventuallyHaveBeenCalledTimes,
  toEventuallyHaveBeenCalledWith,
};
