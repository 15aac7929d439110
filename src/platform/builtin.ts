interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:crypto': typeof import('node:crypto');
  'node:events': typeof import('node:events');
  'node:fs': typeof import('node:fs');
  'node:module': typeof import('node:module');
  'node:perf_hooks': typeof import('node:perf_hooks');
  'node:timers': typeof import('node:timers');
  'node:util': typeof import('node:util');
  'node:vm': typeof import('node:vm');
}

const { process: host } = globalThis as { process?: Partial<NodeJS.Process> };

/** One of Node's modules, out of reach of module mocks and bundlers; `undefined` in a browser. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return host?.getBuiltinModule?.(name);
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
