import { startHttpStub } from 'expect-eventually/http';

// This file runs under both runners. In your own tests, write `vi` or `jest` in place of `runner`.
declare const jest: typeof vi;
const runner = typeof vi === 'undefined' ? jest : vi;

/** Gives a charge two seconds, and then tries once more. */
async function charge(url: string) {
  const post = () => {
    const giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), 2000);
    return fetch(url, { method: 'POST', signal: giveUp.signal }).finally(() => clearTimeout(timer));
  };
  const { status } = await post().catch(post);
  return status;
}

beforeEach(() => void runner.useFakeTimers());
afterEach(() => void runner.useRealTimers());

test('a charge that times out is tried once more', async () => {
  const payments = await startHttpStub();
  payments.expectOnce('POST', '/charges', 'hang');
  payments.expectOnce('POST', '/charges', { status: 201 });

  const status = charge(`${payments.url}/charges`).catch(() => 'failed');

  await payments.verify();
  expect(await status).toBe(201);
});
