import { execFile } from 'node:child_process';

/** Returns at once. Another process does the work, which takes about 40 ms on a quick machine. */
function startExport() {
  const job = { status: 'running' };
  execFile(process.execPath, ['--eval', ''], () => (job.status = 'done'));
  return job;
}

test('racy: sleeps for long enough, on this machine', async () => {
  const job = startExport();

  await new Promise((resolve) => setTimeout(resolve, 200));
  expect(job.status).toBe('done');
});

test('mended: waits for the job', async () => {
  const job = startExport();

  await expect(() => job.status).toEventually('done');
});
