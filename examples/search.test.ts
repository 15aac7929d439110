import { assertConsistently, assertReceive, assertReceiveAll, createMailbox } from 'expect-eventually';
import { type Deferred, like } from 'expect-eventually';

// This file runs under both runners. In your own tests, write `vi` or `jest` in place of `runner`.
declare const jest: typeof vi;
const runner = typeof vi === 'undefined' ? jest : vi;

/** Searches once typing has paused for 300 ms, and shows the results of the latest search. */
function openSearchBox(search: (query: string) => Promise<string[]>) {
  let timer: NodeJS.Timeout | undefined;
  let latest = 0;
  const run = async (query: string) => {
    const id = ++latest;
    const results = await search(query);
    if (id === latest) box.results = results;
  };
  const box = {
    results: [] as string[],
    type(query: string) {
      clearTimeout(timer);
      timer = setTimeout(() => run(query), 300);
    },
  };
  return box;
}

beforeEach(() => void runner.useFakeTimers());
afterEach(() => void runner.useRealTimers());

test('quick typing makes one search, 300 ms after the last key', async () => {
  const search = runner.fn(async (query: string) => [query]);
  const box = openSearchBox(search);

  box.type('a');
  runner.advanceTimersByTime(100);
  box.type('ad');

  await assertReceiveAll(search, [['ad']], { notBefore: 300, timeout: 300, exact: true });
});

test('a stale reply does not replace a newer one', async () => {
  const calls = createMailbox<Deferred<[query: string], string[]>>();
  const box = openSearchBox(calls.deferred());

  box.type('a');
  const older = await assertReceive(calls, like({ args: ['a'] }));
  box.type('ad');
  const newer = await assertReceive(calls, like({ args: ['ad'] }));

  newer.resolve(['ada']);
  await expect(() => box.results).toEventually(['ada']);
  older.resolve(['ada', 'alan']);
  await assertConsistently(() => expect(box.results).toEqual(['ada']));
});
