import { afterAll, afterEach, beforeAll, beforeEach, expect, jest } from '@jest/globals';
import type { Matchers as ExpectMatchers } from 'expect';
import { matchers } from '../../matchers/index.js';
import type { WaitMatchers } from '../../matchers/types.js';
import { registerWithJest } from '../runners/jest/register.js';
import { startSlowdown } from '../slowdown/slowdown.js';

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- merged declarations must repeat the originals */
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends WaitMatchers<T> {}
}

// `@types/jest` of another major brings a second copy of `expect`, and `@jest/globals` may use the other one. But its
// matchers always include these. Merging into the `Matchers` of `@jest/expect` would lose a user's own matchers.
declare module 'jest-snapshot' {
  interface SnapshotMatchers<R extends void | Promise<void>, T> extends WaitMatchers<T> {}
}

declare global {
  namespace jest {
    interface Matchers<R, T = {}> extends WaitMatchers<T> {}
  }
  namespace ExpectEventually {
    interface RunnerMatchers<T> {
      jest: ExpectMatchers<void, T> & jest.Matchers<void, T>;
    }
  }
}
/* eslint-enable */

registerWithJest({ expect, beforeAll, beforeEach, afterEach, afterAll }, matchers);
startSlowdown(jest);
