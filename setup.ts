import { matchers } from './src/entries/matchers.js';
import { registerWithVitest } from './src/runners/vitest/register.js';
import { findWorker } from './src/runners/vitest/tasks.js';

// This is the `import` form of the setup entry. Vitest cannot be `require`d, so the other form is the Jest entry.
if (findWorker()) {
  // Called from here, because with `isolate: false` this is the only module that Vitest runs again for each file.
  await registerWithVitest(await import('vitest'), matchers);
} else {
  await import('./src/entries/jest.js');
}
