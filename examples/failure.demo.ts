import { like } from 'expect-eventually';

test('fails on purpose, to show the report', async () => {
  const job = { id: 7, status: 'queued' };
  setTimeout(() => (job.status = 'running'), 15);
  setTimeout(() => (job.status = 'failed'), 400);

  await expect(() => job).toEventually(like({ status: 'done' }), { message: 'import finishes', timeout: '1s' });
});
