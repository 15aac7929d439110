import { watch } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assertReceive, createMailbox, refuteReceive } from 'expect-eventually';

function watchSources(folder: string, recompile: (file: string) => void) {
  return watch(folder, (_, file) => file?.endsWith('.ts') && recompile(file));
}

test('touching a source file recompiles it, and touching another file does not', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'sources-'));
  const recompiled = createMailbox<string>();
  const watcher = watchSources(folder, recompiled.send);
  try {
    await writeFile(join(folder, 'notes.txt'), '');
    await writeFile(join(folder, 'app.ts'), '');

    await assertReceive(recompiled, 'app.ts');
    await refuteReceive(recompiled, 'notes.txt');
  } finally {
    watcher.close();
    await rm(folder, { recursive: true });
  }
});
