import { assertReceive, createMailbox } from 'expect-eventually';

type Request = [url: string, body: { user: string }];

/** Returns at once. The request is made later, and nobody hears of its failure. */
function signUp(user: string, post: (...request: Request) => unknown) {
  setTimeout(async () => {
    try {
      await post('/analytics/sign-ups', { user });
    } catch {
      // Analytics must never break a sign-up.
    }
  }, 10);
}

test('a sign-up is reported', async () => {
  const requests = createMailbox<Request>();
  signUp('ada', requests.callback());

  const [url, body] = await assertReceive(requests);
  expect(url).toBe('/analytics/sign-ups');
  expect(body).toEqual({ user: 'ada' });
});

test('an assertion in the injected function is not lost, although signUp swallows it', async () => {
  const requests = createMailbox<Request>();
  const post = requests.callback((url) => expect(url).toBe('/v2'));
  signUp('ada', post);

  // A plain `await assertReceive(requests)` would fail this test, and so would no receive at all.
  await expect(assertReceive(requests)).rejects.toThrow('/v2');
});
