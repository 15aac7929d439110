import { EventEmitter } from 'node:events';
import { assertReceive, assertReceived, createMailbox } from 'expect-eventually';
import { reportOf } from '../helpers/runner.js';

// Each test here looks at what the one before it has left.

describe('a mailbox that tests share', () => {
  const mailbox = createMailbox();
  const seenAfterEach = [];
  let settle;
  beforeAll(() => mailbox.send('from beforeAll'));
  beforeEach(() => mailbox.send('from beforeEach'));
  afterEach(() => {
    seenAfterEach.push(...mailbox.messages);
    mailbox.send('from afterEach');
  });
  afterAll(() => expect(mailbox.messages).toEqual(['from beforeAll']));

  test('gets messages in one test', () => {
    ['left', 'taken'].forEach(mailbox.send);
    mailbox.monitor(new Promise((resolve) => (settle = resolve)));
    expect(assertReceived(mailbox, 'taken')).toBe('taken');
  });

  test('has kept them through afterEach, and gives none to the next', async () => {
    settle();
    expect(await reportOf(assertReceive(mailbox, 'other', { timeout: 1 }))).not.toContain('taken');
    expect(seenAfterEach).toContain('left');
    expect(mailbox.messages).toEqual(['from beforeAll', 'from beforeEach']);
  });
});

describe('concurrent tests', () => {
  const [mailbox, steps] = [createMailbox(), new EventEmitter()];
  const step = (name) => new Promise((resolve) => steps.once(name, resolve));
  // What this sends comes from code that neither test has started.
  const sent = step('send').then(() => mailbox.send('for either'));
  const started = step('started');
  afterAll(() => expect(mailbox.messages).toEqual([]));

  test.concurrent('one of which ends', async () => {
    await started;
    mailbox.send('for the first');
    await sent;
    expect(mailbox.size).toBe(3);
  });

  test.concurrent('leave the other its messages', async () => {
    mailbox.send('for the second');
    steps.emit('started');
    steps.emit('send');
    await sent;
    await expect(() => mailbox.messages).toEventually(['for the second', 'for either']);
  });
});
