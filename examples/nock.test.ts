import { assertReceive, createMailbox, like } from 'expect-eventually';
import nock from 'nock';

beforeAll(() => nock.disableNetConnect());
afterAll(() => nock.restore());

test('awaits a request that nock answers', async () => {
  const bodies = createMailbox();
  nock('http://localhost')
    .post('/events')
    .reply(200, (_, body) => bodies.send(body));

  const headers = { 'content-type': 'application/json' };
  void fetch('http://localhost/events', { method: 'POST', headers, body: '{"type":"click","x":1}' });

  await assertReceive(bodies, like({ type: 'click' }));
});
