import * as vitest from 'vitest';
import type { WaitMatchers } from '../../matchers/types.js';
import { setUpVitest } from './set-up.js';

// `Assertion` has other type parameters in Vitest 5 than in 3 and 4, so these never spell them out.
type AssertionOn<T> = ReturnType<typeof vitest.expect<T>>;

// The subject's type is read from one member that carries it. The whole of `Assertion` includes our own, in a circle.
type For<Assertion extends { toMatchSnapshot: unknown }> = WaitMatchers<
  Assertion['toMatchSnapshot'] extends AssertionOn<infer T>['toMatchSnapshot'] ? T : unknown
>;

declare module 'vitest' {
  interface Assertion {
    /** Waits until the probe's value matches `pattern`, or with no arguments until the block passes. */
    toEventually: For<this>['toEventually'];
    /** Waits until the block passes. */
    toEventuallyPass: For<this>['toEventuallyPass'];
    /** Checks that the probe's value matches on every attempt. */
    toConsistently: For<this>['toConsistently'];
    /** Takes the oldest matching message from a mailbox or a spy, waiting if need be. */
    toReceive: For<this>['toReceive'];
    /** Takes the oldest matching message, which must be there already. */
    toHaveReceived: For<this>['toHaveReceived'];
    /** Waits until the spy has been called. Earlier calls count. */
    toEventuallyHaveBeenCalled: For<this>['toEventuallyHaveBeenCalled'];
    /** Waits until the spy has been called exactly `times` times, and fails at once past that. */
    toEventuallyHaveBeenCalledTimes: For<this>['toEventuallyHaveBeenCalledTimes'];
    /** Waits until the spy has been called with these arguments. Earlier calls count. */
    toEventuallyHaveBeenCalledWith: For<this>['toEventuallyHaveBeenCalledWith'];
  }
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- merges with the package's own declaration
  namespace ExpectEventually {
    interface RunnerMatchers<T> {
      vitest: AssertionOn<T>;
    }
  }
}

await setUpVitest(vitest);
