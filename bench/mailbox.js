// Needs --expose-gc. The CPU time of work with mailboxes and spies, at a usual size and at ten times that. Prints its rows as JSON.
import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { assertReceive, assertReceiveAll, configure, createMailbox } from 'expect-eventually';
import { matchers } from 'expect-eventually/matchers';
import sinon from 'sinon';
import { cpuTime } from './statistics.js';

configure({ timeout: '5m' });

const range = (length) => Array.from({ length }, (_, i) => i);

function holding(messages) {
  const mailbox = createMailbox();
  for (const message of messages) mailbox.send(message);
  return mailbox;
}

function progressBar(count) {
  const [stream, mailbox] = [new PassThrough(), createMailbox()];
  mailbox.pipe(stream, { lines: true });
  for (const n of range(count)) stream.write(`\r[=====>    ] ${n} of ${count}`);
  stream.end('\ndone');
  return assertReceive(mailbox, 'done');
}

function ticks(count) {
  return assertReceiveAll(holding(['up', ...Array(count).fill('tick'), 'up']), ['up', 'tick', 'up']);
}

function exact(count) {
  return assertReceiveAll(holding(range(count)), range(count), { exact: true, duration: 0 });
}

/** There are twice as many as it needs, so it has to turn down each of the others. */
function anyOrder(count) {
  const mailbox = holding([...Array(2 * count).fill('tick'), 'done']);
  return assertReceiveAll(mailbox, [...Array(count).fill('tick'), 'done'], { order: 'any' });
}

async function waitingReceives(count) {
  const mailbox = createMailbox();
  const receives = range(count).map((n) => assertReceive(mailbox, n));
  for (const n of range(count)) await turn(mailbox.send(n));
  await Promise.all(receives);
}

async function spyCalls(count) {
  const spy = sinon.spy();
  const wait = matchers.toEventuallyHaveBeenCalledWith.call({}, spy, { id: count - 1 });
  for (const id of range(count)) await turn(spy({ id }));
  if (!(await wait).pass) throw new Error('The last call was not seen.');
}

function sources(count) {
  const mailbox = createMailbox();
  for (const n of range(count)) {
    mailbox.listen(new EventEmitter(), `event ${n}`);
    mailbox.pipe(new PassThrough().end('line\n'), { lines: true });
  }
  return assertReceiveAll(mailbox, Array(count).fill('line')).then(() => mailbox.close());
}

function largeMessage(count) {
  const rows = range(count).map((id) => ({ id }));
  return cpuTime(() => holding(Array(10_000).fill({ rows })));
}

const WORK = [
  ['A progress bar of 20,000 chunks', 20_000, progressBar],
  ["`['up', 'tick', 'up']` over 30,000 ticks", 30_000, ticks],
  ['`exact` over 5,000 messages', 5000, exact],
  ["`order: 'any'` for 400 equal messages", 400, anyOrder],
  ['1,000 receives that wait', 1000, waitingReceives],
  ['A spy matcher while 1,000 calls come', 1000, spyCalls],
  ['1,000 pipes and listeners', 1000, sources],
];

const rows = [];
for (const [name, size, work] of WORK) {
  rows.push([name, [await cpuTime(() => work(size)), await cpuTime(() => work(10 * size))]]);
}
rows.push(['10,000 sends of a list of 20,000 rows', [await largeMessage(20_000), await largeMessage(200_000)]]);
console.log(JSON.stringify(rows));
