import { assertReceive, createMailbox, like, waitForValue } from 'expect-eventually';
import { isVitest, mocks, rejectionOf, reportOf } from '../helpers/runner.js';
import { clock, useVirtualClock } from '../helpers/virtual-clock.js';

useVirtualClock();

const reportFor = (value, pattern = () => false) => reportOf(waitForValue(() => value, pattern, { maxAttempts: 2 }));

test.each([
  ['a Response', new Response('', { status: 503 }), /Response {"status": 503, "url": ""}/],
  ['a Request', new Request('http://shop.test/a'), /Request {"method": "GET", "url": "http:\/\/shop.test\/a"}/],
  ['Headers', new Headers({ etag: '1' }), /"etag" => "1"/],
  ['an event', new MessageEvent('message', { data: 'hi' }), /MessageEvent {"data": "hi", "type": "message"}/],
  ['an error with a code', Object.assign(new TypeError('no'), { code: 'E1' }), /TypeError {"code": "E1", "message"/],
  ['bytes of text', new TextEncoder().encode('héllo'), /Uint8Array "héllo"/],
  ['a spy', { save: mocks.fn().mockName('onSave') }, /\[Function onSave]/],
  ['a long list', Array.from({ length: 500 }, (_, n) => n), /\[0, 1, .*"… 449 more", 498, 499]/],
  ['a field after a long list', { list: Array(500).fill(0), state: 'idle' }, /"state": "idle"/],
])('%s prints as people know it', async (_, value, text) => {
  expect(await reportFor(value)).toMatch(text);
});

describe('a long log', () => {
  const log = `first\n${'step ✓\n'.repeat(50_000)}\u001b[2Jlast`;

  test.each([
    ['as a string', log, expect.stringContaining('ready')],
    ['as a Buffer', Buffer.from(log), () => false],
    ['in a diff', log, 'ready'],
    ['in a diff of Buffers', Buffer.from(log), Buffer.from('ready')],
  ])('shows its start and its end %s', async (_, value, pattern) => {
    const { message } = await rejectionOf(waitForValue(() => value, pattern, { maxAttempts: 1 }));
    expect(message).toMatch(/first[^]*more lines[^]*\\u001b\[2Jlast/);
    expect(message.length).toBeLessThan(5000);
  });
});

describe('an object with a text of its own', () => {
  const PRINT = Symbol.for('expect-eventually.print');
  const request = { method: 'PUT', path: '/a', [PRINT]: () => 'PUT /a\n\u001b[2J' };

  test('prints as that text, escaped and bounded', async () => {
    expect(await reportFor([request])).toContain('Received: [PUT /a\\n\\u001b[2J]');
    expect((await reportFor({ [PRINT]: () => 'x'.repeat(1e5) })).length).toBeLessThan(1000);
  });

  test.each([
    ['like', like({ path: '/b' })],
    ['objectContaining', expect.objectContaining({ path: '/b' })],
    ['equality', { method: 'PUT', path: '/b' }],
  ])('shows its fields in a diff with %s', async (_, pattern) => {
    expect(await reportFor(request, pattern)).toMatch(/- +"path": "\/b",\n +\+ +"path": "\/a",/);
  });

  test('keeps its fields in error.history', async () => {
    const { history } = await rejectionOf(waitForValue(() => request, 0, { maxAttempts: 1 }));
    expect(history[0].value.path).toBe('/a');
  });
});

describe('what was changed after it was examined', () => {
  test.each([
    ['a value', { state: 'done' }],
    ['a RegExp', { state: /^done/ }],
  ])('is reported as such of a message, with %s as the pattern', async (_, pattern) => {
    const [mailbox, job] = [createMailbox(), { state: 'queued' }];
    [job, { state: 'other' }].forEach(mailbox.send);
    clock.after(10, () => (job.state = 'done'));
    expect(await reportOf(assertReceive(mailbox, pattern))).toMatch(
      /{"state": "queued"} .*as it was sent: it has changed since/,
    );
  });

  test("is reported as such of a probe's value", async () => {
    const job = { state: 'queued' };
    clock.after(90, () => (job.state = 'done'));
    const wait = waitForValue(() => job, { state: 'done' }, { timeout: 100, stableFor: 50 });
    expect(await reportOf(wait)).toContain('changed after it was examined');
  });
});

if (isVitest) {
  test("the label of Vitest's expect goes before the matcher's name", async () => {
    expect(await reportOf(expect(() => 1, 'stock').not.toEventually(1))).toMatch(/^stock: not\.toEventually: /);
  });
}
