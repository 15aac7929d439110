import { setTimeout as work } from 'node:timers/promises';
import { assertEventually, assertReceive, createMailbox, expectEventually, like } from 'expect-eventually';

type Progress = { type: 'row'; id: number } | { type: 'finished'; rows: number };

function startImport(ids: number[], onProgress?: (event: Progress) => void) {
  const job = { status: 'running', rows: [] as number[] };
  void (async () => {
    for (const id of ids) {
      job.rows.push(await work(10, id));
      onProgress?.({ type: 'row', id });
    }
    job.status = 'done';
    onProgress?.({ type: 'finished', rows: job.rows.length });
  })();
  return job;
}

test('waits for a value', async () => {
  const job = startImport([1, 2, 3]);
  await expect(() => job.status).toEventually('done');
});

test('waits for assertions to pass', async () => {
  const job = startImport([1, 2, 3]);
  await assertEventually(() => {
    expect(job.rows).toContain(3);
    expect(job.status).toBe('done');
  });
});

test('waits with any matcher', async () => {
  const job = startImport([1, 2, 3]);
  await expectEventually(() => job.rows).toHaveLength(3);
});

test('waits for one message among others', async () => {
  const events = createMailbox<Progress>();
  startImport([1, 2, 3], events.send);
  const { rows } = await assertReceive(events, like({ type: 'finished' }));
  expect(rows).toBe(3);
});
