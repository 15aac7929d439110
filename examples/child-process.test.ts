import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { assertReceive, createMailbox } from 'expect-eventually';

const SERVICE = `
  if (!process.env.DB_URL) {
    console.error('DB_URL is not set');
    process.exit(3);
  }
  const server = http.createServer((request, response) => response.end('pong'));
  const green = (text) => '\\x1b[32m' + text + '\\x1b[0m';
  server.listen(0, '127.0.0.1', () => console.log(green('listening') + ' on http://127.0.0.1:' + server.address().port));
`;

function startService(env: Record<string, string>) {
  const child = spawn(process.execPath, ['-e', SERVICE], { env });
  const output = createMailbox<string>();
  output.pipe(child, { lines: true, close: true, map: stripVTControlCharacters });
  return { child, output };
}

test('a service says where it listens, and answers there', async () => {
  const { child, output } = startService({ DB_URL: 'postgres://127.0.0.1/test' });
  try {
    const line = await assertReceive(output, /^listening on /, { timeout: '20s' });

    const response = await fetch(line.replace('listening on ', ''));
    expect(await response.text()).toBe('pong');
  } finally {
    child.kill();
  }
});

test('if the service crashes, the failure has its last words and its exit code', async () => {
  const { child, output } = startService({});

  const wait = assertReceive(output, /^listening on /, { timeout: '20s' }).finally(() => child.kill());

  await expect(wait).rejects.toThrow(/DB_URL is not set[^]*exit code 3/);
});
