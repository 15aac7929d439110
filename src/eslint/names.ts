/** The functions of `expect-eventually` that check something and return a promise. */
export const WAITS: readonly string[] = [
  'assertConsistently',
  'assertEventually',
  'assertReceive',
  'assertReceiveAll',
  'eventually',
  'refuteReceive',
  'waitForCase',
  'waitForFirst',
  'waitForValue',
  'waitUntil',
];

/** The functions of `expect-eventually` that check something at once. */
export const INSTANT_CHECKS: readonly string[] = ['assertReceived', 'refuteReceived'];

/** The matchers that return a promise. */
export const WAITING_MATCHERS: readonly string[] = [
  'toConsistently',
  'toEventually',
  'toEventuallyHaveBeenCalled',
  'toEventuallyHaveBeenCalledTimes',
  'toEventuallyHaveBeenCalledWith',
  'toEventuallyPass',
  'toReceive',
];
