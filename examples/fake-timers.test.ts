// This file runs under both runners. In your own tests, write `vi` or `jest` in place of `runner`.
declare const jest: typeof vi;
const runner = typeof vi === 'undefined' ? jest : vi;

/** A job whose first try fails, and whose second try comes after `retryAfter` milliseconds. */
function startJob({ retryAfter }: { retryAfter: number }) {
  const job = { status: 'running' };
  setTimeout(() => (job.status = 'done'), retryAfter);
  return job;
}

afterEach(() => void runner.useRealTimers());

test('a retry after a minute takes milliseconds to test', async () => {
  runner.useFakeTimers();
  const job = startJob({ retryAfter: 60_000 });

  await expect(() => job.status).toEventually('done', { timeout: '2m' });
});
