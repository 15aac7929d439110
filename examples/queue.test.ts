import { EventEmitter } from 'node:events';
import { setTimeout as work } from 'node:timers/promises';
import { assertReceive, assertReceiveAll, createMailbox, like } from 'expect-eventually';

type JobEvent =
  | { type: 'started'; file: string }
  | { type: 'completed'; file: string; width: number }
  | { type: 'failed'; file: string; reason: string };

/** `add` returns at once. A worker runs the jobs in order, and announces each step as a "job" event. */
class ResizeQueue extends EventEmitter {
  #lastJob = Promise.resolve();

  add(file: string) {
    this.#lastJob = this.#lastJob.then(async () => {
      this.emit('job', { type: 'started', file });
      await work(10);
      if (file.endsWith('.png')) this.emit('job', { type: 'completed', file, width: 200 });
      else this.emit('job', { type: 'failed', file, reason: 'not an image' });
    });
  }
}

test('a worker resizes an image', async () => {
  const resizeQueue = new ResizeQueue();
  const events = createMailbox<JobEvent>();
  events.listen(resizeQueue, 'job');

  resizeQueue.add('cat.png');

  const { width } = await assertReceive(events, like({ type: 'completed' }), { failOn: like({ type: 'failed' }) });
  expect(width).toBe(200);
});

test('a job announces its start and its end, and nothing else', async () => {
  const resizeQueue = new ResizeQueue();
  const events = createMailbox<JobEvent>();
  events.listen(resizeQueue, 'job');

  resizeQueue.add('cat.png');

  await assertReceiveAll(events, [like({ type: 'started' }), like({ type: 'completed' })], { exact: true });
});
