import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { assertReceive, createMailbox, like } from 'expect-eventually';
import { WebSocket, WebSocketServer } from 'ws';

type Frame = { type: 'welcome' } | { type: 'joined'; room: string };

async function startChat() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (client) => {
    const send = (frame: Frame) => client.send(JSON.stringify(frame));
    send({ type: 'welcome' });
    client.on('message', (data) => send({ type: 'joined', room: JSON.parse(String(data)).join }));
  });
  await once(server, 'listening');
  return { server, url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

test('a client is welcomed, and can join a room', async () => {
  const chat = await startChat();
  const socket = new WebSocket(chat.url);
  const frames = createMailbox<Frame>();
  frames.listen(socket, 'message', { map: (data) => JSON.parse(String(data)) });
  try {
    await assertReceive(frames, { type: 'welcome' });
    socket.send(JSON.stringify({ join: 'kitchen' }));

    const { room } = await assertReceive(frames, like({ type: 'joined' }));
    expect(room).toBe('kitchen');
  } finally {
    socket.close();
    chat.server.close();
  }
});
