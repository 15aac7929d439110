import { like } from 'expect-eventually';

test('fails on purpose, to show the report', async () => {
  let job: { status: string; reason?: string } = { status: 'queued' };
  setTimeout(() => (job = { status: 'running' }), 15);
  setTimeout(() => (job = { status: 'failed', reason: 'disk full' }), 380);

  await expect(() => job).toEventually(like({ status: 'done' }), { failOn: like({ status: 'failed' }) });
});
