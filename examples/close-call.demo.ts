test('imports a large file', async () => {
  const job = { status: 'running' };
  setTimeout(() => (job.status = 'done'), 1700);

  await expect(() => job.status).toEventually('done');
});

test('never signs out', async () => {
  const session = { isSignedIn: true };

  await expect(() => session.isSignedIn).not.toEventually(false, { timeout: 300 });
});
