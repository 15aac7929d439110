import { shared } from '../platform/shared.js';
import { lazyMatchers } from '../runners/lazy-matchers.js';
import type { VitestApi } from '../runners/vitest/api.js';
import { registerWithVitest } from '../runners/vitest/register.js';
import { findWorker } from '../runners/vitest/tasks.js';

// The `import` form of the setup entries. Vitest cannot be `require`d, so their other form is always for Jest.

/**
 * With `isolate: false`, Vitest runs an entry anew for each file, and the file's hooks would keep that copy and its source
 * map in memory. So the first copy serves every file.
 */
export const setUpVitest = shared('set-up-vitest', () => {
  let matchers: object | undefined;
  return async (vitest: VitestApi): Promise<void> => {
    matchers ??= lazyMatchers(import.meta.url) ?? (await import('./matchers.js')).matchers;
    await registerWithVitest(vitest, matchers);
  };
});

/** An entry must call this itself: with `isolate: false`, it is the only module that Vitest runs again for each file. */
export async function setUp(): Promise<void> {
  // Vitest has its own module at hand, while an import asks its main process.
  const { __vitest_index__: vitest } = globalThis as { __vitest_index__?: VitestApi };
  if (findWorker()) return setUpVitest(vitest ?? (await import('vitest')));
  await import('./jest.js').catch((cause: unknown) => {
    const advice =
      'Elsewhere, call configure({ expect }), and expect.extend(matchers) from "expect-eventually/matchers".';
    throw new Error(`"expect-eventually/setup" needs Jest or Vitest. ${advice}`, { cause });
  });
}
