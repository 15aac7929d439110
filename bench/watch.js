// Prints, as JSON, the real milliseconds that each kind of watch takes to pass.
import { performance } from 'node:perf_hooks';
import { expect } from 'expect';
import { createMailbox, refuteReceive } from 'expect-eventually';
import { matchers } from 'expect-eventually/matchers';
import sinon from 'sinon';
import { median, repeat } from './statistics.js';

expect.extend(matchers);

async function onFakeClock(watch) {
  const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  await watch().finally(() => clock.restore());
}

const refute = () => refuteReceive(createMailbox());

const WATCHES = {
  'A default window with nothing pending': refute,
  'The same with a real timer that is due in 300 ms': () => (setTimeout(() => {}, 300), refute()),
  'The same with a fake timer that is due in a minute': () =>
    onFakeClock(() => (setTimeout(() => {}, 60_000), refute())),
  '`.not.toEventually` on a fake clock': () => onFakeClock(() => expect(() => 'running').not.toEventually('failed')),
};

async function timeOf(watch) {
  const start = performance.now();
  await watch();
  return performance.now() - start;
}

const rows = [];
for (const [name, watch] of Object.entries(WATCHES)) rows.push([name, median(await repeat(5, () => timeOf(watch)))]);
console.log(JSON.stringify(rows));
