// Needs --expose-gc. Prints its figures as JSON.
import { assertReceive, createMailbox, waitForValue, waitUntil } from 'expect-eventually';
import { cpuTime } from './statistics.js';

/** Each wait passes at its twentieth attempt, so that both sizes do the same work for each. */
function waitsAtOnce(count) {
  const wait = () => waitUntil(({ attempt }) => attempt === 20, { timeout: '5m' });
  return cpuTime(() => Promise.all(Array.from({ length: count }, wait)));
}

function messagesInOrder(count) {
  return cpuTime(async () => {
    const mailbox = createMailbox();
    for (let id = 0; id < count; id++) mailbox.send({ id });
    for (let id = 0; id < count; id++) await assertReceive(mailbox, { id });
  });
}

/** Megabytes of heap in use at two attempts of one wait. */
async function heapAt(early, late) {
  const sizes = [];
  const probe = ({ attempt }) => {
    if (attempt === early || attempt === late) {
      globalThis.gc();
      sizes.push(process.memoryUsage().heapUsed / 1e6);
    }
    return { attempt, text: String(attempt).repeat(20) };
  };
  await waitForValue(probe, ({ attempt }) => attempt === late, { interval: 0, timeout: '5m' });
  return sizes;
}

console.log(
  JSON.stringify({
    heap: await heapAt(10_000, 100_000),
    waits: [await waitsAtOnce(1000), await waitsAtOnce(10_000)],
    messages: [await messagesInOrder(10_000), await messagesInOrder(100_000)],
  }),
);
