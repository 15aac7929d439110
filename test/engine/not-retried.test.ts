import { assertEventually, assertReceiveAll, createMailbox, waitUntil } from 'expect-eventually';
import { currentTest } from '../../src/scope/test-scope.js';
import { rejectionOf, throwing } from '../helpers/runner.js';

// What the engine leaves with the test. test/outside has the runners that print it.
const notes = () => [...currentTest().notes];

test.each([
  [Object.assign(new Error('refused'), { code: 'ECONNREFUSED' }), "'ECONNREFUSED'"],
  [new SyntaxError('half a file'), 'SyntaxError'],
  [new Error('crashed'), "'any'"],
])('an error that ends a wait gets a note with the rule that would retry it: %s', async (error, rule) => {
  await rejectionOf(waitUntil(throwing(error)));
  expect(notes()).toEqual([[error, expect.stringMatching(/^waitUntil at line \d+ of not-retried\.test\.ts did not/)]]);
  expect(notes()[0][1]).toContain(`{ retryOn: ${rule} }`);
});

test("a source's error gets a note with what the receive wanted and what had come", async () => {
  const [mailbox, error] = [createMailbox(), new TypeError('terminated')];
  async function* feed() {
    yield 'data: 4';
    throw error;
  }
  mailbox.pipe(feed());
  expect(await rejectionOf(assertReceiveAll(mailbox, ['data: 4', 'data: 6'], { exact: true }))).toBe(error);
  expect(notes()).toEqual([[error, expect.stringMatching(/^assertReceiveAll at line \d+ .* from its source/)]]);
  expect(notes()[0][1]).toMatch(/Expected: "data: 6"[^]*holds 1 message[^]*"data: 4"/);
});

test.each(
  Object.entries({
    'a timeout': () => waitUntil(() => false, { timeout: 0 }),
    'what is thrown and is no error': () => waitUntil(throwing('busy')),
    'the reason of a signal': () => waitUntil(() => false, { signal: AbortSignal.abort(new Error('cancelled')) }),
    'a failed assertion': () => assertEventually(() => expect(1).toBe(2), { timeout: 0 }),
    'an error of the interval function': () => waitUntil(() => false, { interval: throwing(new Error('crashed')) }),
  }),
)('there is no note for %s', async (_, wait) => {
  await rejectionOf(wait());
  expect(notes()).toEqual([]);
});
