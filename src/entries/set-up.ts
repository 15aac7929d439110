import { importCreateRequire } from '../platform/builtin.js';
import { lazyMatchers } from '../runners/lazy-matchers.js';
import { registerWithVitest } from '../runners/vitest/register.js';
import { findWorker } from '../runners/vitest/tasks.js';

// The `import` form of the setup entries. Vitest cannot be `require`d, so their other form is always for Jest.

/** Stand-ins that load the matchers at their first call. Where that cannot be done, the matchers are loaded now. */
export async function findMatchers(): Promise<object> {
  try {
    const require = (await importCreateRequire())?.(import.meta.url);
    const path = require?.resolve('../cjs/matchers.js');
    if (path) return lazyMatchers(() => require?.(path));
  } catch {
    // This file has been bundled or moved.
  }
  return (await import('./matchers.js')).matchers;
}

/** An entry must call this itself: with `isolate: false`, it is the only module that Vitest runs again for each file. */
export async function setUp(entry: string): Promise<void> {
  if (findWorker()) return registerWithVitest(await import('vitest'), await findMatchers());
  await import('./jest.js').catch((cause: unknown) => {
    const advice =
      'Elsewhere, call configure({ expect }), and expect.extend(matchers) from "expect-eventually/matchers".';
    throw new Error(`"expect-eventually/${entry}" needs Jest or Vitest. ${advice}`, { cause });
  });
}
