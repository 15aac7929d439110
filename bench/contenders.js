import { waitFor } from '@testing-library/dom';
import { assertEventually, expectEventually } from 'expect-eventually';
import pWaitFor from 'p-wait-for';
import { expect, vi } from 'vitest';
import waitForExpect from 'wait-for-expect';

const asBlock = (isTrue) => () => expect(isTrue()).toBe(true);

/** Each waits for `isTrue()` at its defaults, except that all get the same timeout. */
export const contenders = {
  toEventually: (isTrue, timeout) => expect(isTrue).toEventually(true, { timeout }),
  expectEventually: (isTrue, timeout) => expectEventually(isTrue, { timeout }).toBe(true),
  assertEventually: (isTrue, timeout) => assertEventually(asBlock(isTrue), { timeout }),
  'vi.waitFor': (isTrue, timeout) => vi.waitFor(asBlock(isTrue), { timeout }),
  'vi.waitFor, 1 ms': (isTrue, timeout) => vi.waitFor(asBlock(isTrue), { timeout, interval: 1 }),
  'expect.poll': (isTrue, timeout) => expect.poll(isTrue, { timeout }).toBe(true),
  'Testing Library': (isTrue, timeout) => waitFor(asBlock(isTrue), { timeout }),
  'wait-for-expect': (isTrue, timeout) => (waitForExpect.default ?? waitForExpect)(asBlock(isTrue), timeout),
  'p-wait-for': (isTrue, timeout) => pWaitFor(isTrue, { timeout }),
};
