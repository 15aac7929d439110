import { scrypt } from 'node:crypto';

/** Returns at once. Hashing the password takes about 40 ms on a quick machine. */
function signUp(password: string) {
  const account = { status: 'pending' };
  scrypt(password, 'salt', 64, () => (account.status = 'active'));
  return account;
}

test('racy: sleeps for long enough, on this machine', async () => {
  const account = signUp('secret');

  await new Promise((resolve) => setTimeout(resolve, 200));
  expect(account.status).toBe('active');
});

test('mended: waits for the account', async () => {
  const account = signUp('secret');

  await expect(() => account.status).toEventually('active');
});
