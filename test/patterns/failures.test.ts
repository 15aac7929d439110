import { createServer } from 'node:http';
import { assertEventually, createMailbox, expectEventually, refuteReceive } from 'expect-eventually';
import request from 'supertest';
import { isVitest, mocks, rejectionOf, reportOf, throwing } from '../helpers/runner.js';

test.each(
  Object.entries({
    'a status': (call) => call.expect(200),
    'one of several statuses': (call) => call.expect([200, 201]),
    'a header that is missing': (call) => call.expect('x-ready', 'yes'),
    'a header': (call) => call.expect('x-state', 'ready'),
    'a header by its form': (call) => call.expect('x-state', /^ready/),
    text: (call) => call.expect('{"state":"ready"}'),
    'text by its form': (call) => call.expect(/ready/),
    JSON: (call) => call.expect({ state: 'ready' }),
  }),
)("retries supertest's check of %s", async (_, check) => {
  let calls = 0;
  const server = createServer((_, response) => {
    const state = ++calls < 3 ? 'busy' : 'ready';
    const headers = { 'content-type': 'application/json', 'x-state': state, ...(calls >= 3 && { 'x-ready': 'yes' }) };
    response.writeHead(calls < 3 ? 404 : 200, headers).end(JSON.stringify({ state }));
  });
  await assertEventually(() => check(request(server).get('/')), { timeout: '20s' });
  expect(calls).toBe(3);
});

test('retries a query of React Native Testing Library, whose errors are plain', async () => {
  const query = mocks.fn(throwing(new Error('Unable to find an element with text: Saved')));
  await rejectionOf(assertEventually(query, { maxAttempts: 2 }));
  expect(query).toHaveBeenCalledTimes(2);
});

test('an element that is there twice is waited out, and fails a negative wait', async () => {
  const error = new Error('Found multiple elements with text: Saved');
  expect(await reportOf(assertEventually(throwing(error), { maxAttempts: 2 }))).toContain('2 attempts');
  expect(await rejectionOf(expect(throwing(error)).not.toEventuallyPass())).toBe(error);
});

test('a matcher that refuses an object is an error in a refutation, and one that refuses null is no match', async () => {
  const mailbox = createMailbox();
  const isBig = (value) => expect(value).toBeGreaterThan(1);
  mailbox.send(null);
  await refuteReceive(mailbox, isBig, { duration: 0 });
  mailbox.send({ n: 5 });
  expect(await reportOf(refuteReceive(mailbox, isBig))).toMatch(/must be (a )?number/);
});

if (isVitest) {
  test("Chai's spy assertions inspect the spy and never call it", async () => {
    const spy = mocks.fn();
    await rejectionOf(expectEventually(spy, { maxAttempts: 2 }).to.have.callCount(1));
    expect(spy).not.toHaveBeenCalled();
  });

  test('a soft assertion in a pattern is only a pattern', async () => {
    const mailbox = createMailbox();
    [1, 2].forEach(mailbox.send);
    await expect(mailbox).toReceive((value) => expect.soft(value).toBe(2));
  });
}
