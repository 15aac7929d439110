import { builtin } from './src/platform/builtin.js';
import { lazyMatchers } from './src/runners/lazy-matchers.js';
import { registerWithVitest } from './src/runners/vitest/register.js';
import { findWorker } from './src/runners/vitest/tasks.js';

// This is the `import` form of the setup entry. Vitest cannot be `require`d, so the other form is the Jest entry.

/** Only `require` can load the matchers in the middle of a call. Where it cannot, as in a browser, they are loaded now. */
async function findMatchers(): Promise<object> {
  try {
    // In a `vm` pool, only the `node:module` that Vitest hands out loads into the test's context.
    const name = builtin('node:fs') ? 'node:module' : undefined;
    const modules = name && ((await import(/* @vite-ignore */ name)) as typeof import('node:module'));
    const require = modules?.createRequire(import.meta.url);
    const path = require?.resolve('../cjs/matchers.js');
    if (path) return lazyMatchers(() => require?.(path));
  } catch {
    // This file has been bundled or moved.
  }
  return (await import('./src/entries/matchers.js')).matchers;
}

if (findWorker()) {
  // Called from here, because with `isolate: false` this is the only module that Vitest runs again for each file.
  await registerWithVitest(await import('vitest'), await findMatchers());
} else {
  await import('./src/entries/jest.js').catch((cause: unknown) => {
    const advice =
      'Elsewhere, call configure({ expect }), and expect.extend(matchers) from "expect-eventually/matchers".';
    throw new Error(`"expect-eventually/setup" needs Jest or Vitest. ${advice}`, { cause });
  });
}
