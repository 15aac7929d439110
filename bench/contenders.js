import { waitFor } from '@testing-library/dom';
import { assertEventually, expectEventually } from 'expect-eventually';
import pWaitFor from 'p-wait-for';
import { expect, vi } from 'vitest';
import waitForExpect from 'wait-for-expect';

export const TIMEOUT = 5000;
const timeout = TIMEOUT;

const asBlock = (isTrue) => () => expect(isTrue()).toBe(true);

/** Each waits for `isTrue()` at its defaults, except that all get the same timeout. */
export const contenders = {
  toEventually: (isTrue) => expect(isTrue).toEventually(true, { timeout }),
  expectEventually: (isTrue) => expectEventually(isTrue, { timeout }).toBe(true),
  assertEventually: (isTrue) => assertEventually(asBlock(isTrue), { timeout }),
  'vi.waitFor': (isTrue) => vi.waitFor(asBlock(isTrue), { timeout }),
  'vi.waitFor, 1 ms': (isTrue) => vi.waitFor(asBlock(isTrue), { timeout, interval: 1 }),
  'expect.poll': (isTrue) => expect.poll(isTrue, { timeout }).toBe(true),
  'Testing Library': (isTrue) => waitFor(asBlock(isTrue), { timeout }),
  'wait-for-expect': (isTrue) => (waitForExpect.default ?? waitForExpect)(asBlock(isTrue), timeout),
  'p-wait-for': (isTrue) => pWaitFor(isTrue, { timeout }),
};
