interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:crypto': typeof import('node:crypto');
  'node:fs': typeof import('node:fs');
  'node:perf_hooks': typeof import('node:perf_hooks');
  'node:timers': typeof import('node:timers');
  'node:util': typeof import('node:util');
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
