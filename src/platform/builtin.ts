import { once, shared } from './shared.js';

// What we take from Node and from the globals, out of the reach of a test's mocks.

interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:crypto': typeof import('node:crypto');
  'node:events': typeof import('node:events');
  'node:fs': typeof import('node:fs');
  'node:module': typeof import('node:module');
  'node:perf_hooks': typeof import('node:perf_hooks');
  'node:timers': typeof import('node:timers');
  'node:url': typeof import('node:url');
  'node:util': typeof import('node:util');
  'node:vm': typeof import('node:vm');
}

/** The `process` that the setup line found. The engine may load later, while a test has replaced it. */
export const { host } = shared('host', () => ({ host: (globalThis as { process?: Partial<NodeJS.Process> }).process }));

/** One of Node's modules, out of reach of module mocks and bundlers; `undefined` in a browser. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return host?.getBuiltinModule?.(name);
}

/**
 * What a test may mock, as it was at the first call. That comes when the engine loads or else when the first test
 * starts, so that a polyfill from a later setup file still counts.
 */
export const originals = shared('originals', () =>
  once(() => ({ AbortController, Date, readFileSync: builtin('node:fs')?.readFileSync })),
);

/**
 * For code that is not ours and may be running for the first time. A library keeps methods of the `Date` that it finds,
 * and Jest loads modules from disk to format its first stack.
 */
export function withoutMocks<Result>(action: () => Result): Result {
  const fs = builtin('node:fs') ?? ({} as { readFileSync?: unknown });
  const mocks = { Date, readFileSync: fs.readFileSync };
  const install = (from: typeof mocks): void => {
    Reflect.set(globalThis, 'Date', from.Date);
    Reflect.set(fs, 'readFileSync', from.readFileSync);
  };
  install(originals());
  try {
    return action();
  } finally {
    install(mocks);
  }
}

/** An environment variable; `undefined` in a browser. */
export function variable(name: string): string | undefined {
  return (globalThis as { process?: Partial<NodeJS.Process> }).process?.env?.[name];
}

/** `require` can load a module in the middle of a call, and `import` cannot. A browser has no `require`. */
export async function importCreateRequire(): Promise<((url: string) => NodeJS.Require) | undefined> {
  // In a `vm` pool, only the `node:module` that Vitest hands out loads into the test's context.
  const name = builtin('node:fs') ? 'node:module' : undefined;
  return name && ((await import(/* @vite-ignore */ name)) as typeof import('node:module')).createRequire;
}

/** Node's own `process`. Jest gives its tests a copy, which hears no events, and whose `nextTick` may be a mock. */
export function realProcess(): NodeJS.Process | undefined {
  return builtin('node:vm')?.runInThisContext('globalThis.process') as NodeJS.Process | undefined;
}
