import { spawn } from 'node:child_process';
import { assertReceive, createMailbox, type Down, like } from 'expect-eventually';

const SERVICE = `
  console.log('starting');
  const server = http.createServer((request, response) => response.end('pong'));
  server.listen(0, '127.0.0.1', () => console.log('listening on http://127.0.0.1:' + server.address().port));
`;

test('a service says where it listens, answers there, and stops on a signal', async () => {
  const child = spawn(process.execPath, ['-e', SERVICE]);
  const endings = createMailbox<Down>();
  endings.monitor(child);
  const output = createMailbox<string>();
  output.pipe(child.stdout, { lines: true, close: true });
  try {
    const line = await assertReceive(output, /^listening on /, { timeout: '20s' });

    const response = await fetch(line.replace('listening on ', ''));
    expect(await response.text()).toBe('pong');
  } finally {
    child.kill();
  }
  await assertReceive(endings, like({ reason: 'SIGTERM' }));
});
