import { assertReceive } from 'expect-eventually';

// This file runs under both runners. In your own tests, write `vi` or `jest` in place of `runner`.
declare const jest: typeof vi;
const runner = typeof vi === 'undefined' ? jest : vi;

/** Saves a file once its edits have paused for 20 ms. */
function openEditor(path: string, onSave: (path: string) => void) {
  let timer: NodeJS.Timeout | undefined;
  return {
    edit() {
      clearTimeout(timer);
      timer = setTimeout(() => onSave(path), 20);
    },
  };
}

test('an edit is saved', async () => {
  const onSave = runner.fn<(path: string) => void>();
  openEditor('report.csv', onSave).edit();

  await expect(onSave).toEventuallyHaveBeenCalledWith('report.csv');
});

test('a call is received as the list of its arguments', async () => {
  const onSave = runner.fn<(path: string) => void>();
  openEditor('report.csv', onSave).edit();

  const [path] = await assertReceive(onSave);
  expect(path).toBe('report.csv');
});

test('two quick edits are saved exactly once', async () => {
  const onSave = runner.fn<(path: string) => void>();
  const editor = openEditor('report.csv', onSave);
  editor.edit();
  editor.edit();

  await expect(onSave).toEventuallyHaveBeenCalledTimes(1, { stableFor: '200ms' });
});
