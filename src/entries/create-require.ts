import { builtin } from '../platform/builtin.js';

/** `require` can load a module in the middle of a call, and `import` cannot. A browser has no `require`. */
export async function importCreateRequire(): Promise<((url: string) => NodeJS.Require) | undefined> {
  // In a `vm` pool, only the `node:module` that Vitest hands out loads into the test's context.
  const name = builtin('node:fs') ? 'node:module' : undefined;
  return name && ((await import(/* @vite-ignore */ name)) as typeof import('node:module')).createRequire;
}
