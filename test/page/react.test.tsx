/**
 * @jest-environment jsdom
 * @vitest-environment jsdom
 */
import * as domMatchers from '@testing-library/jest-dom/matchers';
import { render, screen } from '@testing-library/react';
import { assertConsistently, assertEventually, expectEventually } from 'expect-eventually';
import { useEffect, useState } from 'react';
import { mocks, reportOf } from '../helpers/runner.js';

const { toBeInTheDocument, toHaveTextContent } = domMatchers;
expect.extend({ toBeInTheDocument, toHaveTextContent });

/** Each step is set by an effect of the one before, so it needs both the clock and React to move. */
function Countdown({ from, tick }) {
  const [left, setLeft] = useState(from);
  useEffect(() => {
    const timer = left > 0 ? setTimeout(() => setLeft(left - 1), tick) : undefined;
    return () => clearTimeout(timer);
  }, [left, tick]);
  return <p role="status">{left > 0 ? `${left} left` : 'done'}</p>;
}

describe.each([
  ['real', 5, () => undefined],
  ['fake', 1000, () => mocks.useFakeTimers()],
])('React with %s timers', (kind, tick, install) => {
  const options = { timeout: '20s' };
  let warn;
  beforeEach(() => {
    install();
    warn = mocks.spyOn(console, 'error');
    render(<Countdown from={3} tick={tick} />);
  });
  afterEach(() => {
    expect([warn.mock.calls, globalThis.IS_REACT_ACT_ENVIRONMENT]).toEqual([[], true]);
    warn.mockRestore();
    mocks.useRealTimers();
  });

  test('retries a query, with no act warning', async () => {
    expect(await assertEventually(() => screen.getByText('done'), options)).toHaveTextContent('done');
  });

  test("retries jest-dom's matchers, also on an element that is not there yet", async () => {
    await expectEventually(() => screen.queryByText('done'), options).toBeInTheDocument();
    await expectEventually(() => screen.getByRole('status')).not.toHaveTextContent('left');
  });

  test('sees every update in a window', async () => {
    const block = () => screen.getByText(/left/);
    expect(await reportOf(assertConsistently(block, { duration: '20s' }))).toContain('Unable to find an element');
  });

  if (kind === 'fake') {
    test('passes notBefore at the very millisecond of the last effect', () =>
      assertEventually(() => screen.getByText('done'), { notBefore: 3000, timeout: 3000 }));

    test('fails notBefore a millisecond later', async () => {
      const wait = assertEventually(() => screen.getByText('done'), { ...options, notBefore: 3001, interval: 700 });
      expect(await reportOf(wait)).toContain('should not pass before 3001ms, but did after 3000ms');
    });

    test('shows the elements as they were', async () => {
      const wait = expectEventually(() => screen.getByText(/left/), { maxAttempts: 3 }).toHaveTextContent('done');
      expect(await reportOf(wait)).toMatch(/3 left<\/p>[^]*2 left<\/p>/);
    });
  }
});
