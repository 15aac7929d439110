test('fails on purpose, to show the report', async () => {
  const job = { status: 'queued' };
  setTimeout(() => (job.status = 'running'), 15);
  setTimeout(() => (job.status = 'failed'), 400);

  await expect(() => job).toEventually({ status: 'done' }, { message: 'import finishes', timeout: '1s' });
});
