import { isNotYet } from '../patterns/errors.js';
import { time } from '../platform/clock.js';
import { QUIET_PERIOD } from '../platform/durations.js';
import { isThenable } from '../platform/kinds.js';
import { raise } from '../scope/owner.js';
import { currentTest, type TestScope } from '../scope/test-scope.js';
import type { Queue } from './queue.js';

/** A failed assertion fails the pending receives. If there are none, it fails the next receive, or else the test. */
function report(error: unknown, queue: Queue, test: TestScope | undefined): void {
  if (!isNotYet(error) || queue.failPending(error)) return;
  const failure = { error };
  queue.unreported.add(failure);
  const giveUp = (): void => {
    if (!queue.unreported.delete(failure)) return;
    if (test) test.fail(error);
    else raise(error);
  };
  if (!test) time.clock.after(0, giveUp);
  else if (test.isClosed) giveUp();
  else test.onEnd(giveUp);
}

/** Makes the end of the test wait a little for an async `impl`, whose assertions may not have run yet. */
function awaitAtTestEnd(work: PromiseLike<unknown>, test: TestScope): void {
  const forget = test.onEnd(
    () =>
      new Promise((resolve) => {
        const cancel = time.clock.after(test.closedAt + QUIET_PERIOD - time.clock.now(), resolve);
        void work.then(cancel).then(resolve);
      }),
  );
  void work.then(forget);
}

/** Wraps `impl` so that an assertion that fails in it cannot be swallowed by its caller. */
export function guard(impl: (...args: unknown[]) => unknown, queue: Queue): (...args: unknown[]) => unknown {
  const maker = currentTest();
  return function (this: unknown, ...args) {
    const test = maker ?? currentTest();
    try {
      const result = impl.apply(this, args);
      if (isThenable(result)) {
        const work = result.then(undefined, (error: unknown) => report(error, queue, test));
        if (test) awaitAtTestEnd(work, test);
      }
      return result;
    } catch (error) {
      report(error, queue, test);
      throw error;
    }
  };
}
