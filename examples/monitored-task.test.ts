import { setTimeout as work } from 'node:timers/promises';
import { assertReceive, createMailbox, type Down, like } from 'expect-eventually';

async function warmCache(store: Map<string, number>, keys: string[]) {
  for (const key of keys) store.set(key, await work(10, key.length));
}

test('the cache is warm once its task has ended normally', async () => {
  const store = new Map<string, number>();
  const tasks = createMailbox<Down>();
  const ref = tasks.monitor(warmCache(store, ['home', 'pricing']));

  const { reason } = await assertReceive(tasks, like({ ref }));
  expect(reason).toBe('normal');
  expect(Object.fromEntries(store)).toEqual({ home: 4, pricing: 7 });
});
