import { assertReceive, createMailbox, like } from 'expect-eventually';
import { http, HttpResponse } from 'msw';
import { setupServer } from 'msw/node';

const server = setupServer();
beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => server.close());

test('awaits a request that msw answers', async () => {
  const bodies = createMailbox();
  server.use(
    http.post('http://localhost/events', async ({ request }) => {
      bodies.send(await request.json());
      return new HttpResponse(null, { status: 204 });
    }),
  );

  void fetch('http://localhost/events', { method: 'POST', body: '{"type":"click","x":1}' });

  await assertReceive(bodies, like({ type: 'click' }));
});
