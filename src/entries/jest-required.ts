import { afterAll, afterEach, beforeAll, beforeEach, expect, jest } from '@jest/globals';
import { builtin, variable } from '../platform/builtin.js';
import { SLOWDOWN } from '../platform/clock.js';
import { registerWithJest } from '../runners/jest/register.js';
import { lazyMatchers } from '../runners/lazy-matchers.js';

// This is the `require` form of the Jest entry. The paths are those of its neighbours in dist/cjs.

// Under `automock` a wait would be a mock, which passes without looking.
for (const entry of ['index', 'matchers', 'http', 'testing-library']) jest.deepUnmock(`./${entry}.js`);

registerWithJest(
  { expect, beforeAll, beforeEach, afterEach, afterAll },
  lazyMatchers(builtin('node:url')!.pathToFileURL(__filename).href) ??
    jest.requireActual<typeof import('./matchers.js')>('./matchers.js').matchers,
);

if (variable(SLOWDOWN)) {
  jest.requireActual<typeof import('../slowdown/slowdown.js')>('./slowdown.js').startSlowdown(jest);
}
